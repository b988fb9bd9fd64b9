import django.db.models.deletion
import sap.database.fields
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
            name='Dispute',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('amount', sap.database.fields.CentsField(help_text='With VAT.', verbose_name='amount in dispute')),
                ('nature', models.TextField()),
                ('raised', models.DateField()),
                ('resolve_by', models.DateField(help_text='After it, the dispute resolution of HAR 70 applies.')),
                ('status', models.CharField(choices=[('open', 'Open'), ('upheld', 'Upheld'), ('rejected', 'Rejected')], default='open', max_length=8)),
                ('decided', models.DateField(blank=True, null=True)),
                ('reason', models.TextField(blank=True, verbose_name='reasons')),
                ('difference', sap.database.fields.CentsField(default=0, help_text='With VAT; positive when the participant owes it.')),
                ('decided_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('invoice', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='disputes', to='documents.document')),
                ('letter', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='documents.document')),
                ('participant', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='disputes', to='registry.participant')),
                ('raised_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('settled_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='documents.document')),
            ],
            options={
                'ordering': ['-pk'],
                'constraints': [models.UniqueConstraint(condition=models.Q(('status', 'open')), fields=('invoice',), name='one_open_dispute')],
            },
        ),
    ]
