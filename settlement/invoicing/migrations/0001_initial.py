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
            name='Figure',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=[('rights', 'Transmission rights'), ('return', 'Returned rights'), ('uiosi', 'Rights not nominated (UIOSI)'), ('ftr', 'FTR remuneration'), ('security', 'Curtailment for security'), ('force_majeure', 'Curtailment for force majeure'), ('emergency', 'Curtailment in an emergency'), ('cap_true_up', 'Yearly true-up of the cap'), ('interest', 'Interest')], max_length=13)),
                ('auction', models.CharField(blank=True, max_length=64)),
                ('border', models.CharField(blank=True, max_length=64)),
                ('from_zone', models.CharField(blank=True, max_length=64, verbose_name='from')),
                ('to_zone', models.CharField(blank=True, max_length=64, verbose_name='to')),
                ('delivery_month', models.DateField(db_index=True)),
                ('amount', sap.database.fields.CentsField(help_text='Positive when the participant owes.')),
                ('billed', sap.database.fields.CentsField(default=0)),
                ('bill_from', models.DateField(help_text='The first billing month that may carry it.')),
                ('mw', models.PositiveIntegerField(blank=True, null=True, verbose_name='MW')),
                ('mwh', models.PositiveBigIntegerField(blank=True, null=True, verbose_name='MWh')),
                ('price', sap.database.fields.CentsField(blank=True, null=True)),
                ('instalment', models.CharField(blank=True, help_text="Such as 2/12; MWh are the whole product's.", max_length=9)),
                ('workings', models.CharField(blank=True, max_length=64)),
                ('participant', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='%(class)ss', to='registry.participant')),
            ],
        ),
        migrations.CreateModel(
            name='Invoice',
            fields=[
                ('document', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, primary_key=True, related_name='invoice', serialize=False, to='documents.document')),
                ('billing_month', models.DateField(db_index=True)),
                ('charges', sap.database.fields.CentsField()),
                ('gross_up', sap.database.fields.CentsField(verbose_name='gross-up')),
                ('charges_vat', sap.database.fields.CentsField(verbose_name='VAT on charges')),
                ('credits', sap.database.fields.CentsField()),
                ('credits_vat', sap.database.fields.CentsField(verbose_name='VAT on credits')),
                ('interest', sap.database.fields.CentsField()),
                ('payable', sap.database.fields.CentsField()),
                ('participant', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='invoices', to='registry.participant')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Line',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=[('rights', 'Transmission rights'), ('return', 'Returned rights'), ('uiosi', 'Rights not nominated (UIOSI)'), ('ftr', 'FTR remuneration'), ('security', 'Curtailment for security'), ('force_majeure', 'Curtailment for force majeure'), ('emergency', 'Curtailment in an emergency'), ('cap_true_up', 'Yearly true-up of the cap'), ('interest', 'Interest')], max_length=13)),
                ('auction', models.CharField(blank=True, max_length=64)),
                ('border', models.CharField(blank=True, max_length=64)),
                ('from_zone', models.CharField(blank=True, max_length=64, verbose_name='from')),
                ('to_zone', models.CharField(blank=True, max_length=64, verbose_name='to')),
                ('delivery_month', models.DateField(db_index=True)),
                ('amount', sap.database.fields.CentsField(help_text='Positive when the participant owes.')),
                ('position', models.PositiveIntegerField(help_text="From 1, in the document's `lines`.")),
                ('vat_percent', models.CharField(max_length=8, verbose_name='VAT %')),
                ('withholding_percent', models.CharField(max_length=8, verbose_name='withholding %')),
                ('figure', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='lines', to='invoicing.figure')),
                ('invoice', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='lines', to='invoicing.invoice')),
                ('participant', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='%(class)ss', to='registry.participant')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.AddIndex(
            model_name='figure',
            index=models.Index(condition=models.Q(('amount', models.F('billed')), _negated=True), fields=['participant', 'bill_from'], name='unbilled_figures'),
        ),
        migrations.AddIndex(
            model_name='figure',
            index=models.Index(fields=['auction'], name='invoicing_f_auction_2a5ba0_idx'),
        ),
    ]
