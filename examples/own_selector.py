"""Regression with your own selector. Run it from anywhere: python examples/own_selector.py"""

from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.ensemble import RandomForestRegressor

import datafission

data = pd.read_csv(Path(__file__).with_name("diabetes.csv"))

# In one step: the forest sees the predictors and the selection piece, and nothing else.
forest = RandomForestRegressor(50, random_state=0)
print(datafission.regress(data, "progression", select=forest, seed=1))

# Or in two, with any amount of exploring in between.
X = data.drop(columns="progression")
pieces = datafission.split(data["progression"], X=X, seed=1)
strength = X.apply(lambda column: abs(np.corrcoef(column, pieces.selection)[0, 1]))
print(pieces.regress(X, model=strength.nlargest(3).index).to_frame())
