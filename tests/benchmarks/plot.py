"""Speed against the number of rules."""

COLOURS = {"gammalang": "#0b63c5", "spaCy Matcher": "#c2570c", "VISL CG-3": "#6b6b6b"}


def draw(figures, path):
    import matplotlib
    from matplotlib.figure import Figure
    from matplotlib.ticker import NullLocator, StrMethodFormatter

    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "gammalang"})
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for name, speeds in figures.items():
        axes.loglog(list(speeds), list(speeds.values()), marker="o", color=COLOURS[name], label=name)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        axis.set_minor_locator(NullLocator())
    axes.set(xlabel="rules", ylabel="words a second")
    axes.grid(color="#e4e4e4")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, loc="lower left")
    figure.savefig(path, metadata={"Date": None, "Creator": None} if path.suffix == ".svg" else None)
