import django.db.models.deletion
import sap.database.fields
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('registry', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='BorderMonth',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('month', models.DateField()),
                ('stale', models.BooleanField(db_index=True, default=True, help_text='An input has changed since it was computed.')),
                ('stated', models.BooleanField(default=False, help_text="It has been on the TSOs' statements.")),
                ('delivery', models.CharField(blank=True, help_text='The workings that `earned` was computed from.', max_length=64)),
                ('earned', models.JSONField(default=list, help_text='Rows of rules.delivery.Earned.')),
                ('long_term', sap.database.fields.CentsField(default=0, help_text='Instalments, after pooling.')),
                ('returns', sap.database.fields.CentsField(default=0, help_text='After pooling.')),
                ('paid', models.JSONField(default=dict, help_text="Security compensation after the month's cap, by participant.")),
                ('workings', models.CharField(blank=True, max_length=64)),
                ('border', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='months', to='registry.border')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('month', 'border'), name='one_row_a_border_month')],
            },
        ),
        migrations.CreateModel(
            name='Cap',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('period', models.CharField(help_text='2025-01, or 2025 for a settled year.', max_length=7)),
                ('cap', sap.database.fields.CentsField()),
                ('uncapped', sap.database.fields.CentsField()),
                ('paid', sap.database.fields.CentsField()),
                ('border', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='caps', to='registry.border')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('border', 'period'), name='one_cap_a_period')],
            },
        ),
    ]
