"""Settings for every test run, nbval's included."""

import os

from hypothesis import settings

os.environ["TQDM_DISABLE"] = "1"  # nbval would compare the progress bars

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")
