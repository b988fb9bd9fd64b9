"""The European bidding zones that every installation knows. The EICs are from ENTSO-E's register."""

from typing import NamedTuple


class KnownZone(NamedTuple):
    code: str
    name: str
    eic: str
    aliases: tuple[str, ...] = ()


KNOWN_ZONES = (
    KnownZone("AT", "Austria", "10YAT-APG------L"),
    KnownZone("BE", "Belgium", "10YBE----------2"),
    KnownZone("BG", "Bulgaria", "10YCA-BULGARIA-R"),
    KnownZone("CH", "Switzerland", "10YCH-SWISSGRIDZ"),
    KnownZone("CZ", "Czechia", "10YCZ-CEPS-----N"),
    KnownZone("DE", "Germany and Luxembourg", "10Y1001A1001A82H", ("DE-LU", "DE/LU", "DE_LU")),
    KnownZone("DK1", "Western Denmark", "10YDK-1--------W", ("D1",)),
    KnownZone("DK2", "Eastern Denmark", "10YDK-2--------M", ("D2",)),
    KnownZone("EE", "Estonia", "10Y1001A1001A39I"),
    KnownZone("ES", "Spain", "10YES-REE------0"),
    KnownZone("FI", "Finland", "10YFI-1--------U"),
    KnownZone("FR", "France", "10YFR-RTE------C"),
    KnownZone("GB", "Great Britain", "10YGB----------A"),
    KnownZone("GR", "Greece", "10YGR-HTSO-----Y"),
    KnownZone("HR", "Croatia", "10YHR-HEP------M"),
    KnownZone("HU", "Hungary", "10YHU-MAVIR----U"),
    KnownZone("IE", "Ireland and Northern Ireland", "10Y1001A1001A59C", ("SEM", "IE(SEM)")),
    KnownZone("IT-NORD", "Northern Italy", "10Y1001A1001A73I", ("IT-North",)),
    KnownZone("IT-SUD", "Southern Italy", "10Y1001A1001A788", ("IT-South",)),
    KnownZone("LT", "Lithuania", "10YLT-1001A0008Q"),
    KnownZone("LV", "Latvia", "10YLV-1001A00074"),
    KnownZone("NL", "Netherlands", "10YNL----------L"),
    KnownZone("NO2", "South-western Norway", "10YNO-2--------T"),
    KnownZone("PL", "Poland", "10YPL-AREA-----S"),
    KnownZone("PT", "Portugal", "10YPT-REN------W"),
    KnownZone("RO", "Romania", "10YRO-TEL------P"),
    KnownZone("RS", "Serbia", "10YCS-SERBIATSOV"),
    KnownZone("SE4", "Southern Sweden", "10Y1001A1001A47J"),
    KnownZone("SI", "Slovenia", "10YSI-ELES-----O"),
    KnownZone("SK", "Slovakia", "10YSK-SEPS-----K"),
)
