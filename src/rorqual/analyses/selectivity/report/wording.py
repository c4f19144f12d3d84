"""What each quantity means, and the methods paragraph."""

TAKE = {
    "harvest_fraction": "Share of the stock landed",
    "killed_fraction": "Share killed, with orphans",
    "impact": "Impact per whale landed",
    "female_share_killed": "Female share of those killed",
    "female_share_landed": "Female share of those landed",
    "sex_ratio_multiplier": "Sex-ratio multiplier",
}
LABELS = {
    **{name: f"{label} (first year)" for name, label in TAKE.items()},
    **{f"lasting_{name}": f"{label} (lasting)" for name, label in TAKE.items()},
    "harvest_rate": "Share taken of the most vulnerable class",
    "unselective_fraction": "Share landed by an unselective harvest",
    "growth_rate": "Growth rate without a harvest",
    "calving_factor": "Factor on the calving of females without a calf",
}

FIRST_AND_LASTING = (
    "The first-year figures apply the hunt to the unharvested stock, as the tables of Friday and "
    "Smith (2003) do. The hunt then changes the mix of ages and sexes, and the lasting figures "
    "are those at which it settles. Use the lasting share to judge a hunt that is to go on. A "
    "smaller share need not mean fewer whales: the classes that are spared swell the stock."
)
IMPACT = (
    "The impact is how much less can be landed than by an unselective harvest, so a positive one "
    "means more harm per whale landed. The sex-ratio multiplier is the Revised Management "
    "Procedure's cut in a catch limit when females make up more than half of the landings."
)
LIMITS = (
    "The model has no density dependence, and males never limit births. Its shares compare "
    "patterns with each other; they are not catch limits."
)
METHODS = (
    "The stock was projected with the linear matrix model of Friday and Smith (2003), whose "
    "classes are males, females without a calf and cows with one, by age. The calving of females "
    "without a calf was scaled so that the unharvested stock grows at the stated rate. Harvest "
    "follows calving, and the catch rate was found at which the dominant eigenvalue is 1. "
    "Orphaned calves die and are not landed. The paper gives the deaths of orphans and the return "
    "of bereaved cows to breeding only in words, so those equations are assumed. First-year "
    "figures use the stable distribution of the unharvested stock, which reproduces the paper's "
    "tables; lasting figures use that of the harvested stock. The sex-ratio multiplier is the "
    "lesser of 1 and 0.5 divided by the female share of the landings."
)
REFERENCES = [
    "Friday, N. A. and Smith, T. D. 2003. The effect of age and sex selective harvest patterns "
    "for baleen whales."
]
