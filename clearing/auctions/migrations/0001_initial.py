import django.db.models.deletion
import sap.database.fields
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('files', '0001_initial'),
        ('registry', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='Auction',
            fields=[
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('code', models.CharField(max_length=64, primary_key=True, serialize=False)),
                ('method', models.CharField(choices=[('ntc', 'NTC'), ('flow-based', 'Flow-based'), ('external', 'Cleared elsewhere')], max_length=10)),
                ('first_day', models.DateField()),
                ('last_day', models.DateField()),
                ('bidding_opens', models.DateTimeField()),
                ('bidding_closes', models.DateTimeField()),
                ('status', models.CharField(choices=[('announced', 'Announced'), ('cleared', 'Cleared'), ('cancelled', 'Cancelled')], db_index=True, default='announced', max_length=10)),
                ('final_on', models.DateField(blank=True, help_text='The results are final at the end of this day.', null=True)),
                ('returns_close', models.DateTimeField(blank=True, null=True)),
                ('specified_at', models.DateTimeField(blank=True, null=True, verbose_name='provisional specification published')),
                ('finalised_at', models.DateTimeField(blank=True, null=True, verbose_name='final specification published')),
                ('cancelled_at', models.DateTimeField(blank=True, null=True)),
                ('has_default_bids', models.BooleanField(default=False, help_text='The default bids have been entered.')),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
            ],
            options={
                'ordering': ['code'],
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Certificate',
            fields=[
                ('auction', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, primary_key=True, related_name='certificate', serialize=False, to='auctions.auction')),
                ('proof', models.JSONField()),
                ('milliseconds', models.PositiveIntegerField(default=0, help_text='What clearing and checking took (SAP 40(8)).')),
            ],
        ),
        migrations.CreateModel(
            name='Award',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('price', sap.database.fields.CentsField(help_text='Per MWh.')),
                ('mw', models.PositiveIntegerField(verbose_name='MW')),
                ('auction', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='%(class)ss', to='auctions.auction')),
                ('border', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.border')),
                ('from_zone', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone', verbose_name='from')),
                ('participant', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='%(class)ss', to='registry.participant')),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
                ('to_zone', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone', verbose_name='to')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Bid',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('price', sap.database.fields.CentsField(help_text='Per MWh.')),
                ('mw', models.PositiveIntegerField(verbose_name='MW')),
                ('auction', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='%(class)ss', to='auctions.auction')),
                ('border', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.border')),
                ('from_zone', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone', verbose_name='from')),
                ('participant', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='%(class)ss', to='registry.participant')),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
                ('to_zone', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone', verbose_name='to')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Cnec',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('name', models.CharField(max_length=400)),
                ('ram', models.DecimalField(decimal_places=6, max_digits=14, verbose_name='RAM')),
                ('ptdfs', models.JSONField(default=dict, verbose_name='PTDFs')),
                ('auction', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='cnecs', to='auctions.auction')),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
            ],
            options={
                'verbose_name': 'CNEC',
            },
        ),
        migrations.CreateModel(
            name='Contestation',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('filed_at', models.DateTimeField()),
                ('contact_name', models.CharField(max_length=200, verbose_name='contact person')),
                ('contact_email', models.EmailField(max_length=254, verbose_name='e-mail address')),
                ('contact_phone', models.CharField(max_length=40, verbose_name='telephone number')),
                ('reason', models.TextField(max_length=20000, verbose_name='facts and reason')),
                ('evidence', models.TextField(max_length=20000, verbose_name='evidence of the error')),
                ('status', models.CharField(choices=[('open', 'Waiting for a decision'), ('rejected', 'Rejected'), ('upheld', 'Upheld')], default='open', max_length=8)),
                ('decision', models.TextField(blank=True)),
                ('decided_at', models.DateTimeField(blank=True, null=True)),
                ('auction', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='contestations', to='auctions.auction')),
                ('decided_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('filed_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('participant', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='contestations', to='registry.participant')),
            ],
            options={
                'ordering': ['-pk'],
            },
        ),
        migrations.CreateModel(
            name='Limit',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('name', models.CharField(max_length=200)),
                ('mw', models.PositiveIntegerField(verbose_name='MW')),
                ('auction', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='limits', to='auctions.auction')),
                ('border', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.border')),
                ('from_zone', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone', verbose_name='from')),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
                ('to_zone', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone', verbose_name='to')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Notice',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=[('provisional', 'Provisional specification'), ('final', 'Final specification'), ('postponed', 'Postponement'), ('cancelled', 'Cancellation')], max_length=11)),
                ('text', models.TextField()),
                ('published_at', models.DateTimeField()),
                ('auction', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='notices', to='auctions.auction')),
                ('published_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['-pk'],
            },
        ),
        migrations.CreateModel(
            name='RejectedBid',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('price', sap.database.fields.CentsField(help_text='Per MWh.')),
                ('mw', models.PositiveIntegerField(verbose_name='MW')),
                ('reason', models.CharField(max_length=12)),
                ('auction', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='%(class)ss', to='auctions.auction')),
                ('border', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.border')),
                ('from_zone', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone', verbose_name='from')),
                ('participant', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='%(class)ss', to='registry.participant')),
                ('to_zone', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone', verbose_name='to')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Submission',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('number', models.CharField(max_length=160, unique=True)),
                ('received_at', models.DateTimeField()),
                ('channel', models.CharField(choices=[('portal', 'Portal'), ('api', 'API'), ('default', 'Default bids'), ('on_behalf', 'Entered by the platform')], max_length=9)),
                ('request', models.TextField(blank=True, help_text='Who asked the platform to enter the bids, and how (HAR 50).')),
                ('bids', models.JSONField(help_text='[from, to, border, [[cents, MW], ...]] for each direction that it replaces.')),
                ('refusal', models.TextField(blank=True)),
                ('warning', models.TextField(blank=True)),
                ('auction', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='submissions', to='auctions.auction')),
                ('participant', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='submissions', to='registry.participant')),
                ('user', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['-pk'],
            },
        ),
        migrations.CreateModel(
            name='Allocation',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('price', sap.database.fields.CentsField(help_text='Per MWh.')),
                ('mw', models.PositiveIntegerField(verbose_name='MW')),
                ('bands', models.JSONField(help_text='[start hour, end hour, MW], with the reduction periods applied.')),
                ('mwh', models.PositiveBigIntegerField(verbose_name='MWh')),
                ('amount', sap.database.fields.CentsField()),
                ('border', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.border')),
                ('from_zone', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone', verbose_name='from')),
                ('participant', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='%(class)ss', to='registry.participant')),
                ('to_zone', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone', verbose_name='to')),
                ('auction', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='%(class)ss', to='auctions.auction')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('auction', 'participant', 'border', 'from_zone', 'to_zone'), name='one_allocation')],
            },
        ),
        migrations.CreateModel(
            name='DefaultBid',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('timeframe', models.CharField(choices=[('yearly', 'Yearly'), ('seasonal', 'Seasonal'), ('quarterly', 'Quarterly'), ('monthly', 'Monthly'), ('weekly', 'Weekly'), ('weekend', 'Weekend')], max_length=9)),
                ('price', sap.database.fields.CentsField(help_text='Per MWh.')),
                ('mw', models.PositiveIntegerField(verbose_name='MW')),
                ('placed_at', models.DateTimeField()),
                ('border', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.border')),
                ('from_zone', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone', verbose_name='from')),
                ('participant', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='default_bids', to='registry.participant')),
                ('to_zone', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone', verbose_name='to')),
            ],
            options={
                'ordering': ['timeframe', 'from_zone_id', 'to_zone_id', '-price'],
                'constraints': [models.UniqueConstraint(fields=('participant', 'timeframe', 'border', 'from_zone', 'to_zone', 'price'), name='one_default_bid_a_price')],
            },
        ),
        migrations.CreateModel(
            name='Offer',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('mw', models.PositiveIntegerField(blank=True, null=True, verbose_name='MW')),
                ('credit_price_cap', sap.database.fields.CentsField(blank=True, null=True)),
                ('auction', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='offers', to='auctions.auction')),
                ('border', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.border')),
                ('from_zone', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone', verbose_name='from')),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
                ('to_zone', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone', verbose_name='to')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('auction', 'border', 'from_zone', 'to_zone'), name='one_offer_a_direction')],
            },
        ),
        migrations.CreateModel(
            name='Reduction',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('start', models.DateTimeField()),
                ('end', models.DateTimeField()),
                ('stated_start', models.DateTimeField(editable=False, null=True)),
                ('stated_end', models.DateTimeField(editable=False, null=True)),
                ('mw', models.PositiveIntegerField(verbose_name='MW')),
                ('auction', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='reductions', to='auctions.auction')),
                ('border', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.border')),
                ('from_zone', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone', verbose_name='from')),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
                ('to_zone', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone', verbose_name='to')),
            ],
            options={
                'abstract': False,
                'indexes': [models.Index(fields=['start', 'end'], name='auctions_re_start_00e39d_idx')],
            },
        ),
        migrations.CreateModel(
            name='Result',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('offered_mw', models.PositiveIntegerField(blank=True, help_text='Returns included.', null=True, verbose_name='offered MW')),
                ('returned_mw', models.PositiveIntegerField(default=0, verbose_name='returned MW')),
                ('requested_mw', models.PositiveBigIntegerField(blank=True, null=True, verbose_name='requested MW')),
                ('allocated_mw', models.PositiveIntegerField(verbose_name='allocated MW')),
                ('price', sap.database.fields.CentsField()),
                ('income', sap.database.fields.CentsField()),
                ('auction', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='results', to='auctions.auction')),
                ('border', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.border')),
                ('from_zone', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone', verbose_name='from')),
                ('to_zone', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone', verbose_name='to')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('auction', 'border', 'from_zone', 'to_zone'), name='one_result_a_direction')],
            },
        ),
    ]
