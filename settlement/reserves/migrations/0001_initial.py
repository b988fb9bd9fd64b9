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
            name='ReserveMonth',
            fields=[
                ('month', models.DateField(primary_key=True, serialize=False)),
                ('settled_on', models.DateField(blank=True, null=True)),
                ('income', sap.database.fields.CentsField(default=0, verbose_name='income from reserves')),
                ('day_ahead', sap.database.fields.CentsField(default=0, verbose_name='day-ahead income forgone')),
                ('deficit', sap.database.fields.CentsField(default=0)),
                ('obstacle', models.TextField(blank=True)),
            ],
            options={
                'verbose_name': 'monthly settlement',
                'ordering': ['-month'],
            },
        ),
        migrations.CreateModel(
            name='ReserveCurtailment',
            fields=[
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('code', models.CharField(max_length=64, primary_key=True, serialize=False, verbose_name='curtailment')),
                ('start', models.DateTimeField()),
                ('end', models.DateTimeField()),
                ('remaining_percent', models.DecimalField(decimal_places=4, max_digits=7, verbose_name='remaining %')),
                ('reason', models.CharField(choices=[('force_majeure', 'Force Majeure'), ('emergency', 'Emergency')], max_length=13)),
                ('border', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.border')),
                ('from_zone', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone', verbose_name='from')),
                ('requested_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.tso')),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
                ('to_zone', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone', verbose_name='to')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='FirmnessCost',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('amount', sap.database.fields.CentsField()),
                ('shared_regionally', sap.database.fields.CentsField(default=0)),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
                ('tso', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.tso', verbose_name='incurred by')),
                ('curtailment', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='costs', to='reserves.reservecurtailment')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('curtailment', 'tso'), name='one_firmness_cost_a_tso')],
            },
        ),
    ]
