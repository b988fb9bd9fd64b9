import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('documents', '0001_initial'),
        ('registry', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='Measure',
            fields=[
                ('restriction_ptr', models.OneToOneField(auto_created=True, on_delete=django.db.models.deletion.CASCADE, parent_link=True, primary_key=True, serialize=False, to='registry.restriction')),
                ('ground', models.CharField(choices=[('71(1)(a)', 'HAR 71(1)(a): failure to pay'), ('71(1)(b)', 'HAR 71(1)(b): failure to provide and maintain collateral'), ('71(1)(c)', 'HAR 71(1)(c): a breach with a significant financial impact'), ('71(1)(d)', 'HAR 71(1)(d): the conditions for participation are no longer met'), ('71(1)(e)', 'HAR 71(1)(e): economic and trade sanctions'), ('71(2)', 'HAR 71(2): a minor breach that was not remedied'), ('72(1)', "HAR 72(1): the participant's own request"), ('72(3)', 'HAR 72(3): a breach by the platform that was not remedied'), ('72(4)', 'HAR 72(4): a termination event of HAR 72(5)'), ('73(5)', 'HAR 73(5): force majeure for more than six months')], max_length=8)),
                ('instalments_lapse', models.BooleanField(default=False)),
                ('lifted_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('notice', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='documents.document')),
                ('reinstatement', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='documents.document')),
            ],
            options={
                'verbose_name': 'suspension or termination',
                'verbose_name_plural': 'suspensions and terminations',
                'ordering': ['-pk'],
            },
            bases=('registry.restriction',),
        ),
    ]
