import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('auctions', '0001_initial'),
        ('files', '0001_initial'),
        ('registry', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='BalancingReservation',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('start', models.DateTimeField(db_index=True)),
                ('end', models.DateTimeField()),
                ('stated_start', models.DateTimeField(editable=False, null=True)),
                ('stated_end', models.DateTimeField(editable=False, null=True)),
                ('mw', models.PositiveIntegerField(verbose_name='MW')),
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
            name='Curtailment',
            fields=[
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('code', models.CharField(max_length=64, primary_key=True, serialize=False)),
                ('start', models.DateTimeField()),
                ('end', models.DateTimeField(db_index=True)),
                ('remaining_mw', models.PositiveIntegerField(verbose_name='remaining MW')),
                ('reason', models.CharField(choices=[('security', 'Operational security'), ('force_majeure', 'Force majeure'), ('emergency', 'Emergency')], max_length=13)),
                ('stage', models.CharField(choices=[('before_nomination', 'Before Nomination'), ('after_nomination', 'After Nomination'), ('after_firmness', 'After Firmness')], max_length=17)),
                ('notified', models.DateTimeField(blank=True, null=True)),
                ('description', models.TextField(blank=True)),
                ('border', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.border')),
                ('from_zone', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone', verbose_name='from')),
                ('invoked_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='curtailments', to='registry.tso')),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
                ('to_zone', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone', verbose_name='to')),
            ],
            options={
                'ordering': ['code'],
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='CurtailedNomination',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('start', models.DateTimeField(db_index=True)),
                ('end', models.DateTimeField()),
                ('stated_start', models.DateTimeField(editable=False, null=True)),
                ('stated_end', models.DateTimeField(editable=False, null=True)),
                ('mw', models.PositiveIntegerField(verbose_name='MW')),
                ('border', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.border')),
                ('from_zone', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone', verbose_name='from')),
                ('participant', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='%(class)ss', to='registry.participant')),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
                ('to_zone', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone', verbose_name='to')),
                ('curtailment', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='nominations', to='rights.curtailment')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='DayAheadShortfall',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('start', models.DateTimeField(db_index=True)),
                ('end', models.DateTimeField()),
                ('stated_start', models.DateTimeField(editable=False, null=True)),
                ('stated_end', models.DateTimeField(editable=False, null=True)),
                ('offered_mw', models.PositiveIntegerField(verbose_name='offered MW')),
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
            name='Nomination',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('start', models.DateTimeField(db_index=True)),
                ('end', models.DateTimeField()),
                ('stated_start', models.DateTimeField(editable=False, null=True)),
                ('stated_end', models.DateTimeField(editable=False, null=True)),
                ('mw', models.PositiveIntegerField(verbose_name='MW')),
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
            name='Return',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('mw', models.PositiveIntegerField(verbose_name='MW')),
                ('outside_reductions', models.BooleanField(default=False)),
                ('status', models.CharField(choices=[('notified', 'Notified'), ('resold', 'Offered again'), ('lapsed', 'Lapsed')], default='notified', max_length=10)),
                ('auction', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='auctions.auction')),
                ('border', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.border')),
                ('from_zone', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone', verbose_name='from')),
                ('participant', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='returns', to='registry.participant')),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
                ('to_auction', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='returns', to='auctions.auction')),
                ('to_zone', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone', verbose_name='to')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Transfer',
            fields=[
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('code', models.CharField(max_length=64, primary_key=True, serialize=False)),
                ('start', models.DateTimeField()),
                ('end', models.DateTimeField(db_index=True)),
                ('mw', models.PositiveIntegerField(verbose_name='MW')),
                ('auction', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='transfers', to='auctions.auction')),
                ('border', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.border')),
                ('from_zone', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone', verbose_name='from')),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
                ('to_zone', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.zone', verbose_name='to')),
                ('transferee', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='transfers_taken', to='registry.participant')),
                ('transferor', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='transfers_given', to='registry.participant')),
            ],
            options={
                'ordering': ['code'],
                'abstract': False,
            },
        ),
    ]
