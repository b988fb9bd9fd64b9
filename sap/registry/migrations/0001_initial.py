import django.db.models.deletion
from decimal import Decimal
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('files', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='MarketClock',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('day', models.DateField()),
                ('stage', models.PositiveSmallIntegerField(default=0)),
                ('waiting_for', models.TextField(blank=True)),
            ],
        ),
        migrations.CreateModel(
            name='BankAccountChange',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('table', models.CharField(max_length=20)),
                ('code', models.CharField(blank=True, max_length=64)),
                ('old_iban', models.CharField(blank=True, max_length=34, verbose_name='old IBAN')),
                ('iban', models.CharField(blank=True, max_length=34, verbose_name='new IBAN')),
                ('bic', models.CharField(blank=True, max_length=11, verbose_name='new BIC')),
                ('status', models.CharField(choices=[('waiting', 'Waiting'), ('approved', 'Approved'), ('rejected', 'Rejected')], default='waiting', max_length=10)),
                ('requested_at', models.DateTimeField()),
                ('decided_at', models.DateTimeField(blank=True, null=True)),
                ('decided_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('requested_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
        ),
        migrations.CreateModel(
            name='Holiday',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('date', models.DateField(unique=True)),
                ('name', models.CharField(blank=True, max_length=200)),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Operator',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('name', models.CharField(max_length=200)),
                ('eic', models.CharField(blank=True, max_length=16, verbose_name='EIC')),
                ('street', models.CharField(blank=True, max_length=200)),
                ('postcode', models.CharField(blank=True, max_length=20)),
                ('city', models.CharField(blank=True, max_length=200)),
                ('country', models.CharField(max_length=2)),
                ('vat_id', models.CharField(blank=True, max_length=20, verbose_name='VAT number')),
                ('iban', models.CharField(blank=True, max_length=34, verbose_name='IBAN')),
                ('bic', models.CharField(blank=True, max_length=11, verbose_name='BIC')),
                ('email', models.EmailField(blank=True, max_length=254, verbose_name='financial contact')),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Participant',
            fields=[
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('code', models.CharField(max_length=64, primary_key=True, serialize=False)),
                ('name', models.CharField(max_length=200)),
                ('eic', models.CharField(blank=True, max_length=16, verbose_name='EIC')),
                ('street', models.CharField(blank=True, max_length=200)),
                ('postcode', models.CharField(blank=True, max_length=20)),
                ('city', models.CharField(blank=True, max_length=200)),
                ('country', models.CharField(max_length=2)),
                ('vat_id', models.CharField(blank=True, max_length=20, verbose_name='VAT number')),
                ('iban', models.CharField(blank=True, max_length=34, verbose_name='IBAN')),
                ('bic', models.CharField(blank=True, max_length=11, verbose_name='BIC')),
                ('email', models.EmailField(blank=True, max_length=254, verbose_name='financial contact')),
                ('vat_percent', models.DecimalField(decimal_places=4, default=Decimal('0'), max_digits=7, verbose_name='VAT %')),
                ('withholding_percent', models.DecimalField(decimal_places=4, default=Decimal('0'), max_digits=7, verbose_name='withholding %')),
                ('pays_by', models.CharField(choices=[('account', 'Collection from the business account'), ('transfer', 'Bank transfer')], default='account', max_length=10)),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
            ],
            options={
                'ordering': ['code'],
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Restriction',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=[('suspension', 'Suspension'), ('termination', 'Termination')], max_length=12)),
                ('start', models.DateTimeField()),
                ('end', models.DateTimeField(blank=True, null=True)),
                ('keeps_remuneration', models.BooleanField(default=False, help_text='Its rights are paid or secured.')),
                ('reason', models.TextField()),
                ('decided_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('participant', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='restrictions', to='registry.participant')),
            ],
        ),
        migrations.CreateModel(
            name='Tso',
            fields=[
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('code', models.CharField(max_length=64, primary_key=True, serialize=False)),
                ('name', models.CharField(max_length=200)),
                ('eic', models.CharField(blank=True, max_length=16, verbose_name='EIC')),
                ('street', models.CharField(blank=True, max_length=200)),
                ('postcode', models.CharField(blank=True, max_length=20)),
                ('city', models.CharField(blank=True, max_length=200)),
                ('country', models.CharField(max_length=2)),
                ('vat_id', models.CharField(blank=True, max_length=20, verbose_name='VAT number')),
                ('iban', models.CharField(blank=True, max_length=34, verbose_name='IBAN')),
                ('bic', models.CharField(blank=True, max_length=11, verbose_name='BIC')),
                ('email', models.EmailField(blank=True, max_length=254, verbose_name='financial contact')),
                ('vat_percent', models.DecimalField(decimal_places=4, default=Decimal('0'), max_digits=7, verbose_name='VAT %')),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
            ],
            options={
                'verbose_name': 'TSO',
                'verbose_name_plural': 'TSOs',
                'ordering': ['code'],
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Zone',
            fields=[
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('code', models.CharField(max_length=64, primary_key=True, serialize=False)),
                ('name', models.CharField(blank=True, max_length=200)),
                ('eic', models.CharField(blank=True, max_length=16, verbose_name='EIC')),
                ('aliases', models.JSONField(blank=True, default=list)),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
            ],
            options={
                'ordering': ['code'],
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Border',
            fields=[
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('code', models.CharField(max_length=64, primary_key=True, serialize=False)),
                ('region', models.CharField(blank=True, max_length=64)),
                ('right', models.CharField(choices=[('PTR', 'PTR'), ('FTR', 'FTR')], max_length=3)),
                ('day_ahead', models.CharField(choices=[('implicit', 'Implicit'), ('explicit', 'Explicit')], default='implicit', max_length=8)),
                ('cap', models.CharField(choices=[('none', 'None'), ('monthly', 'Monthly'), ('yearly', 'Yearly')], max_length=7)),
                ('compensation', models.CharField(choices=[('spread', 'Spread'), ('auction_price', 'Auction Price')], default='spread', max_length=13)),
                ('loss_percent', models.DecimalField(decimal_places=4, default=Decimal('0'), max_digits=7, verbose_name='loss %')),
                ('hub_a', models.CharField(blank=True, max_length=64)),
                ('hub_b', models.CharField(blank=True, max_length=64)),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
                ('zone_a', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone')),
                ('zone_b', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone')),
            ],
            options={
                'ordering': ['code'],
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='TaxRate',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('valid_from', models.DateField()),
                ('vat_percent', models.DecimalField(decimal_places=4, max_digits=7, verbose_name='VAT %')),
                ('withholding_percent', models.DecimalField(decimal_places=4, default=Decimal('0'), max_digits=7, verbose_name='withholding %')),
                ('participant', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='tax_rates', to='registry.participant')),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('participant', 'valid_from'), name='one_tax_rate_a_day')],
            },
        ),
        migrations.CreateModel(
            name='BorderShare',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('valid_from', models.DateField()),
                ('share', models.CharField(help_text='An exact fraction of the whole, such as 63/200.', max_length=40)),
                ('border', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='shares', to='registry.border')),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
                ('tso', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='shares', to='registry.tso', verbose_name='TSO')),
                ('zone', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone', verbose_name='side')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('border', 'valid_from', 'tso'), name='one_share_a_tso')],
            },
        ),
    ]
