import django.db.models.deletion
import sap.database.fields
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('documents', '0001_initial'),
        ('files', '0001_initial'),
        ('registry', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='AdvancePayment',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('auction', models.CharField(blank=True, help_text='Empty for all its auctions.', max_length=64)),
                ('through', models.DateField(verbose_name='last delivery month')),
                ('amount', sap.database.fields.CentsField(verbose_name='amount without VAT')),
                ('requested_on', models.DateField()),
                ('participant', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='advance_payments', to='registry.participant')),
                ('requested_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='InterestRate',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('valid_from', models.DateField(unique=True)),
                ('percent', models.DecimalField(decimal_places=4, help_text='The reference rate.', max_digits=7)),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='OpenItem',
            fields=[
                ('document', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, primary_key=True, related_name='item', serialize=False, to='documents.document')),
                ('party', models.CharField(help_text='As the ledger names it.', max_length=80)),
                ('position', models.PositiveBigIntegerField(help_text="The document's; the lowest is the oldest.")),
                ('due', models.DateField()),
                ('amount', sap.database.fields.CentsField()),
                ('open', sap.database.fields.CentsField()),
                ('late', models.BooleanField(db_index=True, default=False, help_text='Interest may be owed on it.')),
                ('noticed_on', models.DateField(blank=True, null=True, verbose_name='late notice sent')),
                ('interest_until', models.DateField(blank=True, help_text='Interest is invoiced to here while it is open.', null=True)),
                ('paid_out_on', models.DateField(blank=True, help_text='As a bank statement first showed it.', null=True)),
                ('participant', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='items', to='registry.participant')),
                ('tso', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='items', to='registry.tso', verbose_name='TSO')),
            ],
            options={
                'ordering': ['position'],
            },
        ),
        migrations.CreateModel(
            name='Payment',
            fields=[
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('code', models.CharField(max_length=64, primary_key=True, serialize=False)),
                ('date', models.DateField()),
                ('amount', sap.database.fields.CentsField()),
                ('reference', models.CharField(blank=True, max_length=200)),
                ('is_deposit', models.BooleanField(default=False, help_text='All of it goes to the business account.', verbose_name='deposit')),
                ('from_statement', models.BooleanField(default=False)),
                ('booked', models.BooleanField(db_index=True, default=False)),
                ('returned_on', models.DateField(blank=True, null=True)),
                ('participant', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='payments', to='registry.participant')),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
                ('tso', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='payments', to='registry.tso', verbose_name='TSO')),
            ],
            options={
                'ordering': ['code'],
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Settlement',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('date', models.DateField(help_text='From when it counts for interest.')),
                ('amount', sap.database.fields.CentsField()),
                ('means', models.CharField(choices=[('payment', 'Bank transfer'), ('account', 'Collected from the business account'), ('call', 'Called from collateral'), ('payout', 'Paid out')], max_length=10)),
                ('source', models.CharField(blank=True, db_index=True, help_text='The payment, payout or guarantee, or `cash`.', max_length=64)),
                ('item', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='settlements', to='payments.openitem')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.AddIndex(
            model_name='openitem',
            index=models.Index(condition=models.Q(('open__gt', 0)), fields=['due'], name='unpaid_items'),
        ),
    ]
