"""The words of the language that public code uses most, the commonest first. Completion lists them early."""

COMMON_WORDS = (
    "var == != if in $ref and or plusTime > === + ! val * >= < cat map not-after merge fractional before filter "
    "external.validationClock payload.v.0 payload.t.0 payload.r.0 payload.v.0.dt payload.t.0.sc payload.t.0.tt "
    "payload.v.0.dn payload.v.0.sd payload.v.0.mp $flagd.flagKey $flagd.timestamp NOW max reduce - all"
)
