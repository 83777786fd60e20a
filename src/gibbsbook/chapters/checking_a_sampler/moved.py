"""Where the anchors of a released edition now lead."""

ANCHORS = {
    "book/checking-a-sampler-solution-6": "checking-ex-magnify-solution",
    "book/checking-a-sampler-solution-8": "checking-ex-prior-solution",
    "book/checking-a-sampler-solution-10": "checking-ex-find-solution",
    "book/checking-a-sampler-solution-12": "checking-ex-power-solution",
    "four-slips-more-closely": "slip-gallery#four-slips-more-closely",
}
