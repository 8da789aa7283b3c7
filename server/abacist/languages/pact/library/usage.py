"""The words of the language that public code uses most, the commonest first. Completion lists them early."""

COMMON_WORDS = (
    "string defun at decimal enforce guard @doc defcap bool true defconst with-capability integer module object "
    "defschema let if format insert deftable update enforce-guard false with-read read chain-data require-capability "
    "time let* select map length where install-capability use compose-capability with-default-read take hash "
    "emit-event fold list and write @event lambda round enforce-keyset constantly keys create-module-guard floor not "
    "filter add-time create-user-guard bind read-msg implements contains try and? drop keyset-ref-guard str-to-int "
    "diff-time read-keyset int-to-str defpact @managed step format-time days mod create-principal pact-id enumerate "
    "or enforce-one @model is-charset distinct make-list CHARSET_LATIN1 concat yield resume sort bless"
)

USUAL_WORDS_AFTER = {
    "(": (
        "defun at enforce defcap defconst with-capability defschema let if format insert deftable update "
        "enforce-guard with-read read chain-data require-capability let* select map length where module "
        "install-capability use compose-capability with-default-read take"
    ),
    ":": "string decimal bool guard integer object module time false list true",
    ")": "@doc true @event false @managed @model",
    "[": "object string module guard decimal bool integer",
}
