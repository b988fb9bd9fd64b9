import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('auctions', '0001_initial'),
        ('registry', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='Message',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('received_at', models.DateTimeField()),
                ('kind', models.CharField(choices=[('bids', 'Bids'), ('schedule', 'Schedule'), ('unknown', 'Unknown')], max_length=8)),
                ('mrid', models.CharField(blank=True, max_length=60, verbose_name='mRID')),
                ('revision', models.PositiveSmallIntegerField(blank=True, null=True)),
                ('accepted', models.BooleanField()),
                ('outcome', models.TextField()),
                ('sha256', models.CharField(db_index=True, max_length=64, verbose_name='SHA-256')),
                ('content', models.BinaryField()),
                ('acknowledgement', models.BinaryField()),
                ('auctions', models.ManyToManyField(help_text='Those that a bid document names.', related_name='+', to='auctions.auction')),
                ('participant', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='messages', to='registry.participant')),
                ('user', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['-pk'],
                'constraints': [models.UniqueConstraint(condition=models.Q(('accepted', True)), fields=('participant', 'kind', 'mrid', 'revision'), name='one_accepted_revision')],
            },
        ),
    ]
