"""One row of the benchmark's table."""

from dataclasses import dataclass

HEADING = "| Figure | smcgw | Beside | Target | Result |\n| --- | --- | --- | --- | --- |"


@dataclass
class Figure:
    name: str
    ours: str
    beside: str = ""
    target: str = ""
    met: bool = False

    def __str__(self):
        result = "" if not self.target else "met" if self.met else "**missed**"
        return f"| {self.name} | {self.ours} | {self.beside} | {self.target} | {result} |"


def rate_beside(name, ours, peer_name, peer, least):
    """Two rates a second, of which ours must be at least `least` times the peer's."""
    return Figure(name, f"{ours:,.0f}/s, {ours / peer:.2f} times", f"{peer_name}: {peer:,.0f}/s",
                  f"{least:g} times", ours >= least * peer)
