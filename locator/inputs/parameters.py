"""Every numeric setting, declared once. The serializer, flag, form field, report row and comparison check follow."""

import math
from dataclasses import KW_ONLY, dataclass
from numbers import Real

from locator.messages import InputError, gettext_noop


@dataclass(frozen=True)
class Parameter:
    """Its texts are untranslated. One with no default may be left empty."""

    unit: str
    default: float | None
    minimum: float
    maximum: float
    _: KW_ONLY
    integer: bool = False
    label: str = ""
    help: str = ""
    blank: str = ""  # what an empty value means
    unlike: str = ""  # a comparison's note where layouts differ in it; by default it names the label
    group: str = "main"  # its part of the form
    methods: tuple[str, ...] | None = None  # where only some use it
    shared: bool = True  # the settings hold it for the whole network
    own: bool = False  # a station may have its own

    def check(self, field: str, value: object) -> None:
        number = finite_number(field, value)
        if self.integer and number != int(number):
            raise InputError(field, "invalid", gettext_noop("%(value)s is not a whole number."), value=number)
        if not self.minimum <= number <= self.maximum:
            raise InputError(
                field,
                "out_of_range",
                gettext_noop("%(value)s is outside the allowed range, %(minimum)s to %(maximum)s."),
                value=f"{number:.12g}",
                minimum=f"{self.minimum:,.12g}",
                maximum=f"{self.maximum:,.12g} {self.unit}".strip(),
            )


def finite_number(field: str, value: object) -> float:
    try:
        number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise InputError(field, "invalid", gettext_noop("A finite number is needed here."))
    return number


_SIMULATED, _WEIGHTED = ("linear", "weighted"), ("weighted", "bound")

# In the order of the form and the report. A dotted name belongs to a section of the settings, such as `Detection`.
PARAMETERS: dict[str, Parameter] = {
    "timing_error_us": Parameter(
        "µs",
        1.0,
        0.001,
        1000,
        label=gettext_noop("Timing error"),
        help=gettext_noop("Standard deviation of a station's arrival times."),
        unlike=gettext_noop("The timing errors differ."),
        own=True,
    ),
    "bearing_error_deg": Parameter(
        "°",
        None,
        0.001,
        30,
        label=gettext_noop("Bearing error"),
        help=gettext_noop("Leave empty if stations measure times only."),
        blank=gettext_noop("not measured"),
        unlike=gettext_noop("The bearing errors differ."),
        methods=_WEIGHTED,
        own=True,
    ),
    "range_km": Parameter(
        "km",
        None,
        1,
        20_000,
        label=gettext_noop("Range"),
        help=gettext_noop("How far a station hears."),
        blank=gettext_noop("no limit"),
        unlike=gettext_noop("The ranges differ."),
        own=True,
    ),
    "threshold_ka": Parameter("kA", None, 0.01, 1000, label=gettext_noop("Current threshold"), shared=False, own=True),
    "time_offset_us": Parameter(
        "µs",
        None,
        -10_000,
        10_000,
        label=gettext_noop("Clock offset"),
        help=gettext_noop("An error that nobody has corrected. Positive is late."),
        shared=False,
        own=True,
    ),
    "bearing_offset_deg": Parameter(
        "°",
        None,
        -180,
        180,
        label=gettext_noop("Bearing offset"),
        help=gettext_noop("An error that nobody has corrected. Positive is clockwise."),
        shared=False,
        own=True,
    ),
    "altitude_m": Parameter(
        "m",
        None,
        -500,
        9000,
        label=gettext_noop("Antenna altitude"),
        help=gettext_noop("Above sea level. It counts for sources aloft."),
        shared=False,
        own=True,
    ),
    "threshold_dbm": Parameter("dBm", None, -160, 30, label=gettext_noop("VHF threshold"), shared=False, own=True),
    "availability": Parameter(
        "",
        1.0,
        0,
        1,
        label=gettext_noop("Uptime"),
        help=gettext_noop("The share of the time that a station works, from 0 to 1."),
        methods=_WEIGHTED,
        own=True,
    ),
    "noise_ka": Parameter(
        "kA",
        None,
        0,
        100,
        label=gettext_noop("Bearing noise"),
        help=gettext_noop("As a current at 100 km. It makes the bearings of weak signals worse, and needs detection."),
        group="rare",
        methods=_WEIGHTED,
        own=True,
    ),
    "max_ellipse_km": Parameter(
        "km",
        None,
        0.001,
        1000,
        label=gettext_noop("Largest ellipse kept"),
        help=gettext_noop("The processor drops fixes with a larger semi-major axis."),
        group="rare",
        methods=_WEIGHTED,
    ),
    "thresholds_km": Parameter(
        "km",
        None,
        0.001,
        1000,
        label=gettext_noop("Error thresholds"),
        help=gettext_noop("The area under each is measured."),
        unlike=gettext_noop("The thresholds differ; the table shows all of them for every layout."),
    ),
    "min_district_fraction": Parameter(
        "",
        0.9,
        0,
        1,
        label=gettext_noop("Share at which a district passes"),
        help=gettext_noop("From 0 to 1."),
        group="rare",
    ),
    "min_stations": Parameter(
        "",
        None,
        2,
        2000,
        integer=True,
        label=gettext_noop("Stations needed for a fix"),
        help=gettext_noop("Four, or two with bearings; six for sources aloft."),
        blank=gettext_noop("automatic"),
        unlike=gettext_noop("The numbers of stations that must hear a stroke differ."),
        group="rare",
    ),
    "min_pair_difference_us": Parameter(
        "µs",
        1.0,
        0,
        1000,
        label=gettext_noop("Least time difference of a pair"),
        help=gettext_noop("Pairs of stations with closer times are left out."),
        unlike=gettext_noop("The least time differences of a station pair differ."),
        group="rare",
        methods=("linear",),
    ),
    "conductivity_s_per_m": Parameter(
        "S/m",
        None,
        1e-5,
        100,
        label=gettext_noop("Ground conductivity"),
        help=gettext_noop("About 0.001 for dry rock, 0.01 for farmland and 4 for the sea."),
        blank=gettext_noop("perfect ground"),
        unlike=gettext_noop("The ground conductivities differ."),
        group="ground",
    ),
    "source_altitude_km": Parameter(
        "km",
        None,
        0,
        100,
        label=gettext_noop("Source altitude"),
        help=gettext_noop("Above sea level. With a number here, the height is solved for too."),
        blank=gettext_noop("ground strokes"),
        unlike=gettext_noop("The source altitudes differ."),
        group="aloft",
        methods=_WEIGHTED,
    ),
    "max_vertical_error_km": Parameter(
        "km",
        None,
        0.001,
        1000,
        label=gettext_noop("Vertical error allowed"),
        help=gettext_noop("A cell counts as covered only where the RMS vertical error is within this."),
        unlike=gettext_noop("The limits on the vertical error differ."),
        group="aloft",
        methods=_WEIGHTED,
    ),
    "detection.median_ka": Parameter("kA", 15.0, 0.1, 1000, label=gettext_noop("Median peak current")),
    "detection.sigma_ln": Parameter("", 0.8, 0.01, 5, label=gettext_noop("Spread of ln(current)")),
    "detection.threshold_ka": Parameter("kA", 5.0, 0.01, 1000, label=gettext_noop("Weakest current heard at 100 km")),
    "detection.attenuation_km": Parameter("km", 1000.0, 10, 1e9, label=gettext_noop("Attenuation length")),
    "detection.threshold_spread": Parameter(
        "",
        0.0,
        0,
        3,
        label=gettext_noop("Spread of ln(threshold)"),
        help=gettext_noop("0 is a hard threshold. With more, a station misses some strokes above it."),
        methods=_WEIGHTED,
    ),
    "detection.saturation_ka": Parameter(
        "kA",
        None,
        1,
        1e6,
        label=gettext_noop("Saturation"),
        help=gettext_noop("A station is overloaded by half of the signals this strong, as a current at 100 km."),
        methods=_WEIGHTED,
    ),
    "detection.strokes_per_flash": Parameter(
        "", 3.7, 1, 30, label=gettext_noop("Mean strokes in a flash"), methods=_WEIGHTED
    ),
    "detection.min_efficiency": Parameter(
        "", 0.8, 0, 1, label=gettext_noop("Efficiency needed for coverage"), help=gettext_noop("From 0 to 1.")
    ),
    "detection.min_flash_efficiency": Parameter(
        "",
        None,
        0,
        1,
        label=gettext_noop("Flash efficiency needed for coverage"),
        help=gettext_noop("From 0 to 1."),
        methods=_WEIGHTED,
    ),
    "vhf.threshold_dbm": Parameter("dBm", -80.0, -160, 30, label=gettext_noop("Weakest signal heard")),
    "vhf.frequency_mhz": Parameter("MHz", 63.0, 1, 3000, label=gettext_noop("Frequency")),
    "vhf.typical_power_w": Parameter("W", 2.0, 1e-6, 1e6, label=gettext_noop("Typical source power")),
    "vhf.refraction_k": Parameter(
        "",
        1.333,
        0.5,
        10,
        label=gettext_noop("Refraction factor"),
        help=gettext_noop("The radio horizon is that of an Earth so many times larger."),
    ),
    "vhf.min_efficiency": Parameter(
        "", 0.8, 0, 1, label=gettext_noop("Efficiency needed for coverage"), help=gettext_noop("From 0 to 1.")
    ),
    # A service sets a lower limit of its own.
    "trials": Parameter(
        "",
        1000,
        1,
        1_000_000,
        integer=True,
        label=gettext_noop("Trials"),
        help=gettext_noop("Strokes simulated in each cell."),
        unlike=gettext_noop("The numbers of trials differ, so small differences may be chance."),
        group="rare",
        methods=_SIMULATED,
    ),
    # The largest whole number that JavaScript holds exactly.
    "seed": Parameter(
        "",
        0,
        0,
        2**53 - 1,
        integer=True,
        label=gettext_noop("Random seed"),
        unlike=gettext_noop("The random seeds differ, so small differences may be chance."),
        group="rare",
        methods=_SIMULATED,
    ),
    "grid.step_deg": Parameter("°", None, 1e-6, 30, label=gettext_noop("Cell size")),
}
SENSOR_FIELDS = tuple(name for name, parameter in PARAMETERS.items() if parameter.own)
# The settings that are one number. A list of thresholds and the grid have shapes of their own.
NUMBERS = tuple(
    name
    for name, parameter in PARAMETERS.items()
    if parameter.shared and name not in ("thresholds_km", "grid.step_deg")
)


def default(name: str) -> float:
    value = PARAMETERS[name].default
    assert value is not None
    return value
