"""Each test's null, and the methods paragraph."""

INTENT = "A flag shows an inconsistency, never its cause or anyone's intent."

LENGTHS = (
    "The heap test's null is that the first class at the edge is no fuller than the mean of the "
    "next three. The cliff test's null is that the class just below the edge is as full as the "
    "first above it. Both describe a hunt that takes no notice of the limit, not an honest one: "
    "honest whalers who obey a length limit also make a cliff and a heap. Lengths alone cannot "
    "tell skilled gunners from stretched measurements or discarded whales."
)
SHIFTS = (
    "The null is that every whale had the same chance of being reported as female, independently "
    "of the others (Fisher's exact test). Whales that school by sex, migration, a change of "
    "grounds and honest obedience to a new rule all break it."
)
MATCHED = (
    "The test's null is that a female is as likely to be given the wrong sex as a male (Fisher's "
    "exact test). Honest mistakes can also lean one way."
)
TOTALS = (
    "The difference is the return less the reference, as a percentage of the reference, so a "
    "negative one means that fewer whales were reported. This is arithmetic and no statistical "
    "test: either source may be wrong. Sums leave out cells where a count is unknown or the "
    "reference is incomplete."
)
SERIES = (
    "The corrected series takes the reference for the cells under suspicion and the return for the "
    "rest. Low and high are the lesser and greater of the two in each year. A reference can itself "
    "miss whales, so the true catch may exceed the high series, and the differences are no "
    "correction factor for other years or fleets."
)
SAMPLES = (
    "The null is that the observers examined a random part of a truthfully reported catch "
    "(Pearson's chi-square, without continuity correction). The sample is part of the catch, which "
    "makes the test cautious, but observers seldom sample at random, so p is only a guide."
)


def methods(rate: float) -> str:
    return (
        "Catch records were compared with the rules in force and with independent records, after "
        "Kasuya (1999), whose only formal test is Pearson's chi-square, without continuity "
        "correction, of sampled against reported sex ratios. To this were added exact one-sided "
        "binomial tests for a heap and a cliff at the minimum length, and Fisher's exact test for "
        "shifts in the sex ratio and for one-way errors of sex. The p-values of each kind of test "
        "on each table were adjusted by Holm's method, so that the chance of a false flag among "
        f"them is at most {100 * rate:g}% if their null holds. No catch series was altered."
    )


REFERENCES = [
    "Kasuya, T. 1999. Examination of the reliability of catch statistics in the Japanese coastal "
    "sperm whale fishery."
]
