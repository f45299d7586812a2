"""How one library labels its books."""

from dataclasses import dataclass, replace

from chance import Chance
from fonts import Fonts
from lettering import Style
from scripts import SCRIPTS
from texts import Texts


@dataclass
class Wording:
    """A label's parts, from its start to its end."""

    location_above: list[str]
    call_number: list[str]
    numbering: list[str]
    location_below: list[str]
    script: str | None

    @property
    def parts(self) -> list[str]:
        return self.location_above + self.call_number + self.numbering + self.location_below


@dataclass
class Habits:
    """Lengths are in capitals' heights, and shares are of the books."""

    style: Style
    # The share of labels in that style, and in that scheme.
    uniformity: float
    scheme: float
    case: float
    script: str | None
    location: str
    location_share: float
    is_location_below: bool
    unlabelled_share: float
    turned_share: float
    # Clockwise, for most turned labels.
    turn: int
    stamped_share: float
    handwritten_share: float
    sticker_share: float
    # A band of colour above the label, with or without the number of a class.
    band_share: float
    band_grey: float
    is_band_numbered: bool
    ruled_share: float
    # A label that runs round the spine has no edges at its sides.
    wrapped_share: float
    # From the shelf to the label's centre, and how much that varies.
    elevation: float
    scatter: float
    margin: float
    # The length of labels that come in one size, however short their text is.
    stock: float
    paper: float
    tightness: float

    @staticmethod
    def any(texts: Texts, fonts: Fonts, chance: Chance) -> "Habits":
        scripts = [*SCRIPTS, "hangul", "hangul", "han", "kana", "cyrillic"]
        return Habits(
            Style.of_label(fonts.for_label(chance), chance),
            uniformity=chance.choice([0.3, 0.6, 0.95]),
            scheme=chance.random(),
            case=chance.random(),
            script=chance.choice(scripts) if chance.odds(0.09) else None,
            location=texts.location(),
            location_share=chance.choice([0, 0.03, 0.1, 0.1, 0.6]),
            is_location_below=chance.odds(0.3),
            unlabelled_share=chance.choice([0.02, 0.05, 0.1, 0.25]),
            turned_share=chance.choice([0, 0, 0.1, 0.25, 0.4, 1, 1]),
            turn=chance.choice([90, -90]),
            stamped_share=chance.choice([0, 0, 0.05, 0.1, 0.2, 0.5]),
            handwritten_share=chance.choice([0, 0, 0, 0.05, 0.2, 0.5]),
            sticker_share=chance.choice([0, 0.1, 0.2, 0.7]),
            band_share=chance.choice([0, 0, 0, 0, 0.3, 1]),
            band_grey=chance.uniform(0.15, 0.8),
            is_band_numbered=chance.odds(0.6),
            ruled_share=chance.choice([0, 0, 0.05, 0.1, 0.7]),
            wrapped_share=chance.choice([0, 0.3, 0.9, 1]),
            elevation=chance.uniform(3.5, 13) if chance.odds(0.75) else chance.uniform(13, 26),
            scatter=chance.scale(0.1, 4),
            margin=chance.scale(0.3, 2.5),
            stock=chance.choice([0, 0, chance.uniform(6, 16)]),
            paper=chance.uniform(0.68, 0.98),
            tightness=chance.choice([0.1, 0.3, 0.7]),
        )

    def wording(self, has_digits: bool, texts: Texts, chance: Chance) -> Wording:
        if self.script and chance.odds(0.85):
            return Wording([], texts.foreign_call_number(self.script), [], [], self.script)
        scheme = self.scheme if chance.odds(0.5 + self.uniformity / 2) else chance.random()
        scheme = chance.uniform(0, 0.58) if has_digits and scheme > 0.58 else scheme
        numbering = [texts.numbering()] * chance.odds(0.1)
        location = [self.location] * chance.odds(self.location_share)
        above, below = ([], location) if self.is_location_below else (location, [])
        return Wording(above, texts.call_number(scheme, self.case), numbering, below, None)

    def lettering(self, script: str | None, is_handwritten: bool, fonts: Fonts, chance: Chance) -> Style:
        if script:
            return replace(
                self.style, font=fonts.for_script(script, chance), pins=0, pitch=chance.uniform(1.5, 2.1)
            )
        if is_handwritten:
            return Style.of_hand(fonts.for_hand(chance), chance)
        style = (
            self.style if chance.odds(self.uniformity) else Style.of_label(fonts.for_label(chance), chance)
        )
        return replace(style, alignment=self.style.alignment if chance.odds(0.7) else style.alignment)
