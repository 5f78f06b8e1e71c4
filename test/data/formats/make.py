"""Writes the pandas-* fixtures, with every numeric type, from made-up values. Run in this folder: python3 make.py"""

from datetime import datetime

import numpy as np
import pandas as pd

frame = pd.DataFrame(
    {
        "b": np.array([-127, 100, 0], dtype="int8"),
        "i": np.array([-32767, 32740, 1], dtype="int16"),
        "l": np.array([-2147483647, 2147483620, 2], dtype="int32"),
        "f": np.array([0.1, np.nan, 999999999], dtype="float32"),
        "d": [0.1, -2.5e300, np.nan],
        "region": pd.Categorical(["Süd", None, "West"], categories=["West", "Süd"]),
        "town": ["Zürich", "", "Oslo"],
    }
)
for version, order in [(114, "big"), (117, "big"), (118, "big"), (119, "little")]:
    frame.to_stata(
        f"pandas-{version}-{order}.dta",
        version=version,
        byteorder=order,
        write_index=False,
        time_stamp=datetime(2020, 1, 1),
        convert_strl=["town"] if order == "little" else None,
    )
