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
            name='Ballot',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('at', models.DateTimeField()),
                ('subject', models.CharField(choices=[('report', 'the report'), ('structure', 'the fee structure alone')], max_length=9)),
                ('round', models.PositiveSmallIntegerField(choices=[(1, 'First round (unanimity)'), (2, 'Second round (unanimity)'), (3, 'Qualified majority')])),
                ('last_day', models.DateField()),
                ('electorate', models.JSONField(help_text='TSO, country, voting power and population, as they were at the opening.')),
                ('advice', models.TextField(blank=True, verbose_name="the operator's advice")),
                ('by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='CostPool',
            fields=[
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('name', models.CharField(max_length=200, primary_key=True, serialize=False)),
                ('amount', sap.database.fields.CentsField()),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Discrepancy',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('at', models.DateTimeField()),
                ('place', models.JSONField(help_text='The TSO, task and cost item under which the figure is found.')),
                ('figure', models.TextField()),
                ('value', models.CharField(max_length=200, verbose_name='as reported')),
                ('text', models.TextField(verbose_name='what is wrong')),
                ('answer_by', models.DateField()),
                ('by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('tso', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.tso', verbose_name='notified by')),
            ],
            options={
                'verbose_name_plural': 'discrepancies',
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Answer',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('at', models.DateTimeField()),
                ('upheld', models.BooleanField()),
                ('text', models.TextField()),
                ('by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('discrepancy', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='answer', to='fees.discrepancy')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='FeeYear',
            fields=[
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('year', models.PositiveSmallIntegerField(primary_key=True, serialize=False)),
                ('margin_percent', models.DecimalField(decimal_places=4, max_digits=7, verbose_name='margin %')),
                ('invoiced_elsewhere', models.BooleanField(default=False)),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
            ],
            options={
                'verbose_name': 'budget year',
                'ordering': ['-year'],
            },
        ),
        migrations.CreateModel(
            name='FeeLine',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=200, verbose_name='task or pool')),
                ('amount', sap.database.fields.CentsField()),
                ('document', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='fee_lines', to='documents.document')),
                ('tso', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.tso', verbose_name='TSO')),
                ('year', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='fees.feeyear')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Outcome',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('at', models.DateTimeField()),
                ('passed', models.BooleanField()),
                ('ballot', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='outcome', to='fees.ballot')),
                ('by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Population',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('country', models.CharField(max_length=2, unique=True)),
                ('population', models.PositiveBigIntegerField()),
                ('member_state', models.BooleanField(default=True)),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Report',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('at', models.DateTimeField()),
                ('version', models.PositiveSmallIntegerField()),
                ('kind', models.CharField(choices=[('yearly', 'Yearly report'), ('update', 'Extraordinary update'), ('reconciliation', 'Reconciliation')], max_length=14)),
                ('effective', models.DateField(verbose_name='applies from')),
                ('justification', models.TextField(blank=True)),
                ('amends', models.ForeignKey(blank=True, help_text='The report in force when drafted.', null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='fees.report')),
                ('by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('document', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='documents.document')),
                ('year', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='reports', to='fees.feeyear')),
            ],
            options={
                'verbose_name': 'fee report',
                'ordering': ['-year_id', '-version'],
            },
        ),
        migrations.AddField(
            model_name='discrepancy',
            name='report',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='discrepancies', to='fees.report'),
        ),
        migrations.AddField(
            model_name='ballot',
            name='report',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='ballots', to='fees.report'),
        ),
        migrations.CreateModel(
            name='Approval',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('at', models.DateTimeField()),
                ('minutes', models.TextField(blank=True, help_text='Of a decision that the council took elsewhere.')),
                ('by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('document', models.OneToOneField(help_text='With the record.', on_delete=django.db.models.deletion.PROTECT, related_name='+', to='documents.document')),
                ('report', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='approval', to='fees.report')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Submission',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('at', models.DateTimeField()),
                ('check_until', models.DateField()),
                ('by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('report', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='submission', to='fees.report')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='TaskBorder',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('task', models.CharField(max_length=200)),
                ('border', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.border')),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
                ('year', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='fees.feeyear')),
            ],
        ),
        migrations.CreateModel(
            name='Vote',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('at', models.DateTimeField()),
                ('choice', models.CharField(choices=[('for', 'For'), ('against', 'Against'), ('abstain', 'Abstain')], max_length=7)),
                ('comment', models.TextField(blank=True)),
                ('ballot', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='votes', to='fees.ballot')),
                ('by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('tso', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.tso', verbose_name='TSO')),
            ],
        ),
        migrations.CreateModel(
            name='VotingShare',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('share', models.CharField(help_text="An exact fraction of its state's vote.", max_length=40)),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
                ('tso', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.tso', verbose_name='TSO')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='FeeTask',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('task', models.CharField(max_length=200)),
                ('sap_task', models.BooleanField(verbose_name='SAP task')),
                ('border_key_percent', models.DecimalField(blank=True, decimal_places=4, max_digits=7, null=True, verbose_name='border key %')),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
                ('year', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='fees.feeyear')),
            ],
            options={
                'verbose_name': 'task',
                'constraints': [models.UniqueConstraint(fields=('year', 'task'), name='one_fee_task_a_name')],
            },
        ),
        migrations.CreateModel(
            name='DriverUnits',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('driver', models.CharField(max_length=200)),
                ('task', models.CharField(max_length=200)),
                ('units', models.DecimalField(decimal_places=4, max_digits=15)),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
                ('year', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='fees.feeyear')),
            ],
            options={
                'verbose_name': 'driver units',
                'verbose_name_plural': 'driver units',
                'constraints': [models.UniqueConstraint(fields=('year', 'driver', 'task'), name='one_count_of_units')],
            },
        ),
        migrations.CreateModel(
            name='BudgetedCost',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('item', models.CharField(max_length=200)),
                ('amount', sap.database.fields.CentsField()),
                ('task', models.CharField(blank=True, max_length=200)),
                ('driver', models.CharField(blank=True, max_length=200)),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
                ('year', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='fees.feeyear')),
            ],
            options={
                'abstract': False,
                'constraints': [models.UniqueConstraint(fields=('year', 'item'), name='one_budgetedcost_an_item')],
            },
        ),
        migrations.CreateModel(
            name='PoolMember',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('consumption_gwh', models.DecimalField(decimal_places=6, max_digits=15, verbose_name='consumption (GWh)')),
                ('pool', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='members', to='fees.costpool')),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
                ('tso', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.tso', verbose_name='TSO')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('pool', 'tso'), name='one_membership_a_pool')],
            },
        ),
        migrations.CreateModel(
            name='PoolSharing',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('at', models.DateTimeField()),
                ('version', models.PositiveSmallIntegerField()),
                ('by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('document', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='documents.document')),
                ('pool', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='sharings', to='fees.costpool')),
            ],
            options={
                'verbose_name': 'cost pool report',
                'ordering': ['pool_id', '-version'],
                'constraints': [models.UniqueConstraint(fields=('pool', 'version'), name='one_sharing_a_version')],
            },
        ),
        migrations.CreateModel(
            name='RealisedCost',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source_row', models.PositiveIntegerField(editable=False, null=True)),
                ('item', models.CharField(max_length=200)),
                ('amount', sap.database.fields.CentsField()),
                ('task', models.CharField(blank=True, max_length=200)),
                ('driver', models.CharField(blank=True, max_length=200)),
                ('source', models.ForeignKey(db_index=False, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='files.source')),
                ('year', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='fees.feeyear')),
            ],
            options={
                'abstract': False,
                'constraints': [models.UniqueConstraint(fields=('year', 'item'), name='one_realisedcost_an_item')],
            },
        ),
        migrations.AddConstraint(
            model_name='report',
            constraint=models.UniqueConstraint(fields=('year', 'version'), name='one_report_a_version'),
        ),
        migrations.AddConstraint(
            model_name='taskborder',
            constraint=models.UniqueConstraint(fields=('year', 'task', 'border'), name='one_use_of_a_border'),
        ),
        migrations.AddConstraint(
            model_name='vote',
            constraint=models.UniqueConstraint(fields=('ballot', 'tso'), name='one_vote_a_tso'),
        ),
    ]
