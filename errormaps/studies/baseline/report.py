"""The document of a baseline study."""

from django.utils.translation import gettext as _

from errormaps.formats.wording.coverage import warnings_of
from errormaps.formats.writers.reports import sections
from errormaps.formats.writers.reports.content import Report, heading
from errormaps.formats.writers.reports.origin import Origin
from errormaps.formats.writers.reports.sections import printed
from errormaps.studies.baseline import wording
from errormaps.studies.studied import Studied


def baseline_report(studied: Studied) -> Report:
    study, shown, scenario = studied.study, wording.show(studied), wording.first_scenario(studied)
    rules, kind = wording.rules(studied.request, scenario), _("Lightning location network: baseline report")
    title = study.name or _("%(shape)s: coverage against baseline") % {"shape": rules["shape"][1]}
    limit = _("The stations stand on an ideal shape. A baseline is the distance between neighbours on its ring.")
    origin = Origin(kind, title, study.created, studied.link, [study.engine_version], studied.bureau)
    blocks = [
        *origin.opening(),
        heading(_("Conclusion")),
        *printed(shown["conclusion"]),
        *sections.warning_list(warnings_of(studied.result)),
        *sections.chart(_("Coverage against baseline"), shown["chart"]),
        *printed(shown["sizes"]),
        *sections.grounds([scenario], [limit], rules),
    ]
    return origin.report(blocks)
