import django.db.models.deletion
import sap.database.fields
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('registry', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Workings',
            fields=[
                ('digest', models.CharField(max_length=64, primary_key=True, serialize=False)),
                ('compressed', models.BinaryField()),
            ],
            options={
                'verbose_name_plural': 'workings',
            },
        ),
        migrations.CreateModel(
            name='Document',
            fields=[
                ('number', models.CharField(max_length=40, primary_key=True, serialize=False)),
                ('position', models.PositiveBigIntegerField(help_text='In the hash chain of all documents.', unique=True)),
                ('key', models.CharField(help_text='Chosen by the issuer, so that a retry is safe.', max_length=300, unique=True)),
                ('kind', models.CharField(db_index=True, max_length=40)),
                ('period', models.DateField(db_index=True, verbose_name='billing month')),
                ('issued', models.DateField()),
                ('due', models.DateField(blank=True, help_text='Empty where nothing is to be paid on this document.', null=True)),
                ('total', sap.database.fields.CentsField(help_text='Positive when the party owes.')),
                ('reference', models.CharField(db_index=True, max_length=25, verbose_name='payment reference')),
                ('content', models.JSONField(help_text='All that the document says, with its own copy of `issuer` and `party`.')),
                ('hash', models.CharField(max_length=64)),
                ('part_of', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='parts', to='documents.document')),
                ('participant', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='documents', to='registry.participant')),
                ('tso', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='documents', to='registry.tso', verbose_name='TSO')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='StoredFile',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('extension', models.CharField(max_length=20)),
                ('path', models.CharField(max_length=300)),
                ('sha256', models.CharField(max_length=64)),
                ('document', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='files', to='documents.document')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('document', 'extension'), name='one_file_a_format')],
            },
        ),
    ]
