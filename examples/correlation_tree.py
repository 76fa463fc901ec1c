"""From a table of correlations to a tree that can be read, because no variable is a hub.

python examples/correlation_tree.py [picture.png]

Data: 13 chemical measurements of 178 Italian wines, by Forina et al., from the UCI Machine Learning
Repository through scikit-learn.
"""

import sys

from sklearn.datasets import load_wine

import nx_lowdeg

strength = load_wine(as_frame=True).data.corr().abs()

plain = nx_lowdeg.solve(strength, maximize=True)
result = nx_lowdeg.solve(strength, 3, maximize=True)
hub, degree = max(plain.tree.degree, key=lambda item: item[1])
print(f"Without a limit, {hub!r} has {degree} neighbours.")
print(f"With at most 3 each, the tree keeps {result.weight / plain.weight:.2%} of the correlation.")
print(result.to_pandas().nsmallest(3, "weight").round(2).to_string(index=False))

if len(sys.argv) > 1:
    import matplotlib.pyplot as plt

    figure, ax = plt.subplots(figsize=(8, 4.5), layout="constrained")
    nx_lowdeg.draw(result, ax)
    figure.savefig(sys.argv[1], dpi=100)
