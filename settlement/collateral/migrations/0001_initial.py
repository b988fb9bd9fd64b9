import django.db.models.deletion
import sap.database.fields
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('files', '0001_initial'),
        ('payments', '0001_initial'),
        ('registry', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Call',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('date', models.DateField()),
                ('collateral', models.CharField(help_text="`cash`, or the guarantee's code.", max_length=64)),
                ('amount', sap.database.fields.CentsField()),
                ('item', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='calls', to='payments.openitem')),
                ('participant', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='calls', to='registry.participant')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Collateral',
            fields=[
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('code', models.CharField(max_length=64, primary_key=True, serialize=False)),
                ('form', models.CharField(choices=[('cash', 'Cash'), ('guarantee', 'Guarantee')], max_length=9)),
                ('amount', sap.database.fields.CentsField()),
                ('received', models.DateField()),
                ('valid_until', models.DateField(blank=True, null=True)),
                ('bank', models.CharField(blank=True, max_length=200)),
                ('bank_country', models.CharField(blank=True, max_length=2)),
                ('rating', models.CharField(blank=True, max_length=10)),
                ('booked', models.BooleanField(db_index=True, default=False)),
                ('drawn', sap.database.fields.CentsField(default=0)),
                ('participant', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='collateral', to='registry.participant')),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
            ],
            options={
                'verbose_name_plural': 'collateral',
                'ordering': ['code'],
                'abstract': False,
            },
        ),
    ]
