import django.db.models.deletion
import sap.database.fields
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('documents', '0001_initial'),
        ('registry', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='StatementLine',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('delivery_month', models.DateField(db_index=True)),
                ('income', sap.database.fields.CentsField()),
                ('returns', sap.database.fields.CentsField()),
                ('remuneration', sap.database.fields.CentsField()),
                ('compensation', sap.database.fields.CentsField()),
                ('position', models.PositiveIntegerField(help_text="From 1, in the document's `lines`.")),
                ('billing_month', models.DateField(db_index=True)),
                ('net', sap.database.fields.CentsField()),
                ('border', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.border')),
                ('document', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='statement_lines', to='documents.document')),
                ('tso', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='%(class)ss', to='registry.tso', verbose_name='TSO')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='TsoFigure',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('delivery_month', models.DateField(db_index=True)),
                ('income', sap.database.fields.CentsField()),
                ('returns', sap.database.fields.CentsField()),
                ('remuneration', sap.database.fields.CentsField()),
                ('compensation', sap.database.fields.CentsField()),
                ('unstated', models.BooleanField(db_index=True, default=True, help_text='It has changed since the last statement.')),
                ('workings', models.CharField(max_length=64)),
                ('border', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.border')),
                ('tso', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='%(class)ss', to='registry.tso', verbose_name='TSO')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('delivery_month', 'border', 'tso'), name='one_tso_figure')],
            },
        ),
    ]
