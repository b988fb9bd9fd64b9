import django.db.models.deletion
import sap.database.fields
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('files', '0001_initial'),
        ('registry', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='DailyPrice',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('start', models.DateTimeField()),
                ('end', models.DateTimeField()),
                ('stated_start', models.DateTimeField(editable=False, null=True)),
                ('stated_end', models.DateTimeField(editable=False, null=True)),
                ('price', models.DecimalField(decimal_places=6, help_text='EUR/MWh; empty where none was calculated.', max_digits=13, null=True)),
                ('border', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.border')),
                ('from_zone', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone', verbose_name='from')),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
                ('to_zone', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone', verbose_name='to')),
            ],
            options={
                'abstract': False,
                'indexes': [models.Index(fields=['start', 'end'], name='prices_dail_start_204674_idx')],
            },
        ),
        migrations.CreateModel(
            name='Price',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('start', models.DateTimeField()),
                ('end', models.DateTimeField()),
                ('stated_start', models.DateTimeField(editable=False, null=True)),
                ('stated_end', models.DateTimeField(editable=False, null=True)),
                ('price', models.DecimalField(decimal_places=6, help_text='EUR/MWh; empty where none was calculated.', max_digits=13, null=True)),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
                ('zone', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone')),
            ],
            options={
                'verbose_name': 'day-ahead price',
                'abstract': False,
                'indexes': [models.Index(fields=['start', 'end'], name='prices_pric_start_65255d_idx')],
            },
        ),
        migrations.CreateModel(
            name='ShortTermIncome',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('start', models.DateTimeField()),
                ('end', models.DateTimeField()),
                ('stated_start', models.DateTimeField(editable=False, null=True)),
                ('stated_end', models.DateTimeField(editable=False, null=True)),
                ('day_ahead', sap.database.fields.CentsField()),
                ('intraday', sap.database.fields.CentsField()),
                ('border', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.border')),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
            ],
            options={
                'verbose_name_plural': 'short-term income',
                'abstract': False,
                'indexes': [models.Index(fields=['start', 'end'], name='prices_shor_start_535d35_idx')],
            },
        ),
    ]
