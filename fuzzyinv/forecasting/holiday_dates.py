"""The dates of the holidays that move through the calendar."""

from datetime import date, timedelta
from functools import cache

import numpy as np

from .findings import Dates

# From the Python package holidays 0.111 (MIT licence), which the Lite edition cannot load. The two Eids may
# fall a day later in some countries. Diwali is India's, which that package lists as far as 2035.
_LISTED = {
    "Chinese New Year": """
        2005-02-09 2006-01-29 2007-02-18 2008-02-07 2009-01-26 2010-02-14 2011-02-03 2012-01-23 2013-02-10
        2014-01-31 2015-02-19 2016-02-08 2017-01-28 2018-02-16 2019-02-05 2020-01-25 2021-02-12 2022-02-01
        2023-01-22 2024-02-10 2025-01-29 2026-02-17 2027-02-06 2028-01-26 2029-02-13 2030-02-03 2031-01-23
        2032-02-11 2033-01-31 2034-02-19 2035-02-08 2036-01-28 2037-02-15 2038-02-04 2039-01-24 2040-02-12""",
    "the Mid-Autumn Festival": """
        2005-09-18 2006-10-06 2007-09-25 2008-09-14 2009-10-03 2010-09-22 2011-09-12 2012-09-30 2013-09-19
        2014-09-08 2015-09-27 2016-09-15 2017-10-04 2018-09-24 2019-09-13 2020-10-01 2021-09-21 2022-09-10
        2023-09-29 2024-09-17 2025-10-06 2026-09-25 2027-09-15 2028-10-03 2029-09-22 2030-09-12 2031-10-01
        2032-09-19 2033-09-08 2034-09-27 2035-09-16 2036-10-04 2037-09-24 2038-09-13 2039-10-02 2040-09-20""",
    "the end of Ramadan": """
        2005-11-03 2006-10-23 2007-10-13 2008-10-01 2009-09-20 2010-09-10 2011-08-30 2012-08-19 2013-08-08
        2014-07-28 2015-07-17 2016-07-06 2017-06-25 2018-06-15 2019-06-04 2020-05-24 2021-05-13 2022-05-02
        2023-04-21 2024-04-10 2025-03-30 2026-03-20 2027-03-09 2028-02-26 2029-02-14 2030-02-04 2031-01-24
        2032-01-14 2033-01-02 2033-12-23 2034-12-12 2035-12-01 2036-11-19 2037-11-08 2038-10-29 2039-10-19
        2040-10-07""",
    "Eid al-Adha": """
        2005-01-21 2006-01-10 2006-12-31 2007-12-20 2008-12-08 2009-11-27 2010-11-16 2011-11-06 2012-10-26
        2013-10-15 2014-10-04 2015-09-23 2016-09-11 2017-09-01 2018-08-21 2019-08-11 2020-07-31 2021-07-20
        2022-07-09 2023-06-28 2024-06-16 2025-06-06 2026-05-27 2027-05-16 2028-05-05 2029-04-24 2030-04-13
        2031-04-02 2032-03-22 2033-03-11 2034-03-01 2035-02-18 2036-02-07 2037-01-26 2038-01-16 2039-01-05
        2039-12-26 2040-12-14""",
    "Diwali": """
        2005-11-01 2006-10-21 2007-11-09 2008-10-28 2009-10-17 2010-11-05 2011-10-26 2012-11-13 2013-11-03
        2014-10-23 2015-11-11 2016-10-30 2017-10-19 2018-11-07 2019-10-27 2020-11-14 2021-11-04 2022-10-24
        2023-11-12 2024-10-31 2025-10-20 2026-11-08 2027-10-29 2028-10-17 2029-11-05 2030-10-26 2031-11-14
        2032-11-02 2033-10-22 2034-11-10 2035-10-30""",
}
# The Julian calendar is 13 days behind in all of these years.
_YEARS = range(1901, 2100)


@cache
def holiday_dates() -> dict[str, Dates]:
    ruled = {"Easter": _easter, "Orthodox Easter": _orthodox_easter, "Thanksgiving": _thanksgiving}
    days = {name: [str(rule(year)) for year in _YEARS] for name, rule in ruled.items()}
    days |= {name: text.split() for name, text in _LISTED.items()}
    return {name: np.array(each, dtype="datetime64[D]") for name, each in days.items()}


def _easter(year: int) -> date:
    """Gauss's rule, with its constants for 1900 to 2099."""
    moon = (19 * (year % 19) + 24) % 30
    sunday = (2 * (year % 4) + 4 * (year % 7) + 6 * moon + 5) % 7
    return date(year, 3, 22) + timedelta(moon + sunday - 7 * (moon >= 28 and sunday == 6))


def _orthodox_easter(year: int) -> date:
    """Gauss's rule for the Julian calendar."""
    moon = (19 * (year % 19) + 15) % 30
    return date(year, 3, 22) + timedelta(moon + (2 * (year % 4) + 4 * (year % 7) + 6 * moon + 6) % 7 + 13)


def _thanksgiving(year: int) -> date:
    """The fourth Thursday of November, as in the United States. Black Friday follows it."""
    return date(year, 11, 22) + timedelta((3 - date(year, 11, 22).weekday()) % 7)
