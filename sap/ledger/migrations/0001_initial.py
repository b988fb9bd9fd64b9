import django.db.models.deletion
import sap.database.fields
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
    ]

    operations = [
        migrations.CreateModel(
            name='Entry',
            fields=[
                ('number', models.PositiveBigIntegerField(primary_key=True, serialize=False)),
                ('key', models.CharField(help_text='Chosen by the caller, so that a retry is safe.', max_length=300, unique=True)),
                ('date', models.DateField(db_index=True)),
                ('document', models.CharField(blank=True, db_index=True, max_length=40)),
                ('memo', models.TextField()),
                ('hash', models.CharField(max_length=64)),
            ],
            options={
                'verbose_name_plural': 'entries',
            },
        ),
        migrations.CreateModel(
            name='Head',
            fields=[
                ('name', models.CharField(max_length=40, primary_key=True, serialize=False)),
                ('number', models.PositiveBigIntegerField(default=0)),
                ('hash', models.CharField(blank=True, max_length=64)),
            ],
        ),
        migrations.CreateModel(
            name='Posting',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('account', models.CharField(choices=[('bank', 'Bank'), ('receivable', 'Owed by the party'), ('payable', 'Owed to the party'), ('business_account', 'Cash collateral held for the participant'), ('congestion_income', 'Congestion income held for the TSOs'), ('vat_output', 'VAT charged'), ('vat_input', 'VAT on self-billed amounts'), ('gross_up', 'Tax gross-up invoiced'), ('tax_withheld', 'Tax withheld by participants'), ('interest', 'Interest'), ('fee_income', 'Fee income'), ('cost_sharing', "Balancing platforms' common costs"), ('balancing', 'Balancing capacity settled among TSOs'), ('guarantees', 'Bank guarantees held (off balance sheet)'), ('guarantees_contra', 'Bank guarantees, contra (off balance sheet)'), ('in_transit', 'Money on its way to or from the bank'), ('suspense', 'Bank entries not yet matched'), ('operator', "The operator's own income and expenses")], max_length=24)),
                ('party', models.CharField(blank=True, max_length=80)),
                ('amount', sap.database.fields.CentsField(help_text='A debit is positive.')),
                ('entry', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='postings', to='ledger.entry')),
            ],
            options={
                'indexes': [models.Index(fields=['account', 'party'], name='ledger_post_account_30852a_idx')],
                'constraints': [models.CheckConstraint(condition=models.Q(('amount', 0), _negated=True), name='posting_moves_money')],
            },
        ),
    ]
