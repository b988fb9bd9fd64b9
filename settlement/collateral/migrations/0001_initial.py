import django.db.models.deletion
import sap.database.fields
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('documents', '0001_initial'),
        ('files', '0001_initial'),
        ('payments', '0001_initial'),
        ('registry', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='Call',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('date', models.DateField()),
                ('collateral', models.CharField(help_text="`cash`, or the guarantee's code.", max_length=64)),
                ('amount', sap.database.fields.CentsField()),
                ('item', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='calls', to='payments.openitem', verbose_name='invoice')),
                ('participant', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='calls', to='registry.participant')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='ChangeRequest',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('valid_until', models.DateField(blank=True, null=True)),
                ('bank', models.CharField(blank=True, max_length=200)),
                ('bank_address', models.CharField(blank=True, max_length=200)),
                ('bank_country', models.CharField(blank=True, max_length=2)),
                ('rating', models.CharField(blank=True, max_length=10)),
                ('affiliated', models.BooleanField(default=False, help_text='The bank is an affiliate of the participant.')),
                ('kind', models.CharField(choices=[('guarantee', 'New guarantee'), ('renewal', 'Renewal of a guarantee'), ('release', 'Decrease of a guarantee'), ('withdrawal', 'Withdrawal of cash')], max_length=10)),
                ('guarantee', models.CharField(blank=True, help_text='Its code.', max_length=64)),
                ('amount', sap.database.fields.CentsField()),
                ('received', models.DateField()),
                ('answer_by', models.DateField()),
                ('status', models.CharField(choices=[('waiting', 'Waiting'), ('accepted', 'Accepted'), ('refused', 'Refused')], default='waiting', max_length=8)),
                ('reason', models.TextField(blank=True, verbose_name='reason for refusal')),
                ('decided_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('letter', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='documents.document')),
                ('participant', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='collateral_requests', to='registry.participant')),
                ('requested_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'verbose_name': 'collateral request',
                'ordering': ['-pk'],
            },
        ),
        migrations.CreateModel(
            name='Collateral',
            fields=[
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('code', models.CharField(max_length=64, primary_key=True, serialize=False)),
                ('valid_until', models.DateField(blank=True, null=True)),
                ('bank', models.CharField(blank=True, max_length=200)),
                ('bank_address', models.CharField(blank=True, max_length=200)),
                ('bank_country', models.CharField(blank=True, max_length=2)),
                ('rating', models.CharField(blank=True, max_length=10)),
                ('affiliated', models.BooleanField(default=False, help_text='The bank is an affiliate of the participant.')),
                ('form', models.CharField(choices=[('cash', 'Cash'), ('guarantee', 'Guarantee')], max_length=9)),
                ('amount', sap.database.fields.CentsField()),
                ('received', models.DateField()),
                ('status', models.CharField(choices=[('expected', 'Not yet received'), ('held', 'Held'), ('refused', 'Refused'), ('expired', 'Expired')], db_index=True, default='expected', max_length=8)),
                ('drawn', sap.database.fields.CentsField(default=0)),
                ('released', sap.database.fields.CentsField(default=0, help_text="Given back at the participant's request.")),
                ('participant', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='collateral', to='registry.participant')),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
            ],
            options={
                'verbose_name_plural': 'collateral',
                'ordering': ['code'],
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='CollateralIncident',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=[('cover', 'Too little for the next payment'), ('renewal', 'Guarantee not renewed'), ('bank', 'Bank no longer qualifies'), ('restoration', 'To be restored after a call')], max_length=11)),
                ('subject', models.CharField(help_text='The billing month, guarantee or invoice.', max_length=100, verbose_name='about')),
                ('opened', models.DateField()),
                ('deadline', models.DateField()),
                ('shortfall', sap.database.fields.CentsField(verbose_name='shortfall notified')),
                ('remaining', sap.database.fields.CentsField(verbose_name='still missing')),
                ('billing_month', models.DateField(blank=True, help_text='Whose payment must be secured.', null=True)),
                ('after_entry', models.PositiveBigIntegerField(default=0, help_text='What is booked after it restores.')),
                ('closed', models.DateField(blank=True, db_index=True, null=True)),
                ('outcome', models.TextField(blank=True)),
                ('closed_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('notice', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='documents.document')),
                ('participant', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='collateral_incidents', to='registry.participant')),
            ],
            options={
                'ordering': ['-pk'],
            },
        ),
        migrations.CreateModel(
            name='Demand',
            fields=[
                ('letter', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, primary_key=True, related_name='demand', serialize=False, to='documents.document')),
                ('expected_by', models.DateField()),
                ('outstanding', sap.database.fields.CentsField()),
                ('call', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='demand', to='collateral.call')),
                ('guarantee', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='demands', to='collateral.collateral')),
            ],
        ),
        migrations.CreateModel(
            name='PaymentIncident',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('registered', models.DateField()),
                ('amount', sap.database.fields.CentsField(verbose_name='open when registered')),
                ('status', models.CharField(choices=[('waiting', 'Call waits for a decision'), ('called', 'Collateral called'), ('waived', 'Not called'), ('paid', 'Paid before the call')], db_index=True, default='waiting', max_length=7)),
                ('reason', models.TextField(blank=True, verbose_name='reason for not calling')),
                ('decided_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('item', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='incidents', to='payments.openitem', verbose_name='invoice')),
                ('notice', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='documents.document')),
                ('participant', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='payment_incidents', to='registry.participant')),
            ],
            options={
                'ordering': ['-pk'],
            },
        ),
    ]
