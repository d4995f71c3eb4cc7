"""A job's code files as one zip. A code file may not be renamed, so its folder carries the mark."""

import io
import zipfile

from apps.jobs.models import Job

FOLDER = "UNREVIEWED-DRAFT"
NOTICE = (
    "UNREVIEWED DRAFT. Nobody has reviewed or approved these files. "
    "Do not program a balise or a coder from them.\r\n\r\n"
    "OGRANSKAT UTKAST. Ingen har granskat eller fastställt de här filerna. "
    "Programmera ingen balis eller kodare med dem.\r\n"
)


def draft_archive(job: Job) -> io.BytesIO:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(f"{FOLDER}.txt", NOTICE.encode("utf-8-sig"))
        for name, content in job.files.order_by("name").values_list("name", "content"):
            archive.writestr(f"{FOLDER}/{name}", bytes(content))
    buffer.seek(0)
    return buffer
