"""The kinds of job that this application declares."""

from django.utils.translation import gettext_lazy as _

from apps.accounts.models import Role
from apps.jobs.generating import parts_of_build
from apps.jobs.kinds import job_kind
from apps.review import freezing, packing, releasing, submitting

job_kind(submitting.KIND, _("Submit for review"), Role.DESIGNER, parts=parts_of_build)(
    freezing.freeze
)
job_kind(releasing.KIND, _("Pack the release"), Role.APPROVER, parts=packing.parts_of_packing)(
    packing.pack
)
