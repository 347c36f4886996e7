"""Lower bounds on the cost of a path, which say how far from the diagonal a wanted one can stray."""

from typing import NamedTuple

from nearalign.engine.lattice._lacking_words import LackingWords


class Floor(NamedTuple):
    """No path costs less than this for each of its pairs and gap letters, plus the loss in any lacking `words`.

    `pair` and `gap_letter` are `scale` times the true costs, which keeps them whole.
    """

    pair: int
    gap_letter: int
    scale: int = 1
    words: LackingWords | None = None

    @property
    def cost_of_straying(self) -> int:
        """One diagonal further out trades a pair for two gap letters."""
        return 2 * self.gap_letter - self.pair

    def with_words(self, words: LackingWords) -> "Floor":
        scale = words.word_length
        return Floor(self.pair * scale, self.gap_letter * scale - words.loss, scale, words)

    def margin_for(self, worst: int, shorter: int, longer: int) -> int:
        """How many diagonals a path that costs `worst` or less can stray, between sequences of these lengths."""
        if self.cost_of_straying <= 0:
            return shorter
        # The best that any path could do is to pair all of the shorter sequence, and gap the rest of the longer.
        least_cost = shorter * self.pair + (longer - shorter) * self.gap_letter
        if self.words is not None:
            least_cost += self.scale * self.words.count * self.words.loss
        spare = self.scale * worst - least_cost
        return min(shorter, max(0, spare) // self.cost_of_straying)
