import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('registry', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='ShadowSettlement',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('month', models.DateField()),
                ('basis', models.CharField(choices=[('delivery', 'Delivery month: all that was issued for it, with corrections'), ('billing', 'Billing month: the documents issued in it')], max_length=8)),
                ('file', models.TextField()),
                ('uploaded_at', models.DateTimeField()),
                ('columns', models.JSONField(help_text='Those of the file, which set the detail of the comparison.')),
                ('figures', models.JSONField(help_text='Rows of rules.Own.')),
                ('left_out', models.PositiveIntegerField(default=0, verbose_name='rows of other months')),
                ('participant', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.participant')),
                ('tso', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='registry.tso', verbose_name='TSO')),
                ('uploaded_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['-pk'],
            },
        ),
    ]
