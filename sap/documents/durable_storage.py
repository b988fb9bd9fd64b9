"""The default storage: a file appears whole and on the disk, or not at all."""

import os
import tempfile
from pathlib import Path

from django.core.files import File
from django.core.files.storage import FileSystemStorage


class DurableStorage(FileSystemStorage):
    def _save(self, name: str, content: "File[bytes]") -> str:
        Path(self.path(name)).parent.mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=self.location, prefix=".incoming-") as draft:
            draft.writelines(content.chunks())
            draft.flush()
            os.fsync(draft.fileno())
            while True:
                try:
                    os.link(draft.name, self.path(name))
                except FileExistsError:
                    name = self.get_available_name(name)
                else:
                    return name
