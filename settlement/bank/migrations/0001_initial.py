import django.db.models.deletion
import sap.database.fields
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('collateral', '0001_initial'),
        ('files', '0001_initial'),
        ('payments', '0001_initial'),
        ('registry', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='PaymentRun',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('status', models.CharField(choices=[('waiting', 'Waiting for approval'), ('approved', 'Approved'), ('cancelled', 'Cancelled')], default='waiting', max_length=9)),
                ('execution', models.DateField(verbose_name='execution date')),
                ('total', sap.database.fields.CentsField()),
                ('prepared_at', models.DateTimeField()),
                ('decided_at', models.DateTimeField(blank=True, null=True)),
                ('file', models.TextField(blank=True, editable=False)),
                ('sha256', models.CharField(blank=True, max_length=64, verbose_name='SHA-256 of the file')),
                ('decided_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('prepared_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['-pk'],
            },
        ),
        migrations.CreateModel(
            name='Statement',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('identifier', models.TextField(verbose_name='statement id')),
                ('page', models.TextField(blank=True)),
                ('account', models.CharField(max_length=34)),
                ('date', models.DateField(help_text='Of the closing balance.')),
                ('opening', sap.database.fields.CentsField()),
                ('closing', sap.database.fields.CentsField()),
                ('entries', models.PositiveIntegerField()),
                ('fingerprint', models.CharField(help_text='Of all that it says, but for its id.', max_length=64, unique=True)),
                ('source', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source', verbose_name='file')),
            ],
            options={
                'verbose_name': 'bank statement',
                'ordering': ['-date', '-pk'],
            },
        ),
        migrations.CreateModel(
            name='Line',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('date', models.DateField()),
                ('amount', sap.database.fields.CentsField(help_text='Positive when money came in.')),
                ('name', models.TextField(blank=True, verbose_name='counterparty')),
                ('iban', models.TextField(blank=True, verbose_name='IBAN')),
                ('text', models.TextField(blank=True)),
                ('bank_reference', models.TextField(blank=True)),
                ('end_to_end', models.TextField(blank=True, verbose_name='end-to-end id')),
                ('batch', models.TextField(blank=True)),
                ('is_return', models.BooleanField(default=False, verbose_name='return or reversal')),
                ('is_batch', models.BooleanField(default=False, verbose_name='batch without details')),
                ('status', models.CharField(choices=[('pending', 'Waits for its day to be run'), ('parked', 'Needs a person'), ('matched', 'Matched'), ('duplicate', 'Was already booked'), ('own', "The operator's own"), ('to_refund', 'To be sent back'), ('refunded', 'Sent back')], db_index=True, default='pending', max_length=9)),
                ('note', models.TextField(blank=True, help_text='What it was matched with, or why it was not.')),
                ('decided_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('demand', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='bank_lines', to='collateral.demand')),
                ('deposit', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='bank_lines', to='collateral.collateral')),
                ('payment', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='bank_lines', to='payments.payment')),
                ('twin', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='bank.line', verbose_name='alike on an earlier statement')),
                ('statement', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='lines', to='bank.statement')),
            ],
            options={
                'verbose_name': 'bank line',
                'ordering': ['-date', '-pk'],
            },
        ),
        migrations.CreateModel(
            name='Payout',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.TextField(verbose_name='to')),
                ('iban', models.TextField(verbose_name='IBAN')),
                ('amount', sap.database.fields.CentsField()),
                ('text', models.TextField()),
                ('status', models.CharField(choices=[('proposed', 'Proposed'), ('sent', 'In the payment file'), ('confirmed', 'Confirmed by the bank'), ('returned', 'Returned or rejected'), ('cancelled', 'Cancelled')], db_index=True, default='proposed', max_length=9)),
                ('confirmed_on', models.DateField(blank=True, null=True)),
                ('note', models.TextField(blank=True)),
                ('item', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='payouts', to='payments.openitem', verbose_name='document')),
                ('participant', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='payouts', to='registry.participant')),
                ('refunds', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='refunds', to='bank.line')),
                ('run', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='payouts', to='bank.paymentrun')),
                ('tso', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='payouts', to='registry.tso', verbose_name='TSO')),
            ],
            options={
                'ordering': ['-pk'],
                'constraints': [models.UniqueConstraint(condition=models.Q(('status__in', ['proposed', 'sent', 'confirmed'])), fields=('item',), name='a_document_is_paid_out_once'), models.UniqueConstraint(condition=models.Q(('status__in', ['proposed', 'sent', 'confirmed'])), fields=('refunds',), name='a_line_is_sent_back_once')],
            },
        ),
    ]
