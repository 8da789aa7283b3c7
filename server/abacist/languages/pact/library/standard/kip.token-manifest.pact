; The declarations of `kip.token-manifest`, as Abacist knows them. Bodies are left out.
(module token-manifest GOVERNANCE
  "Describes the content of a Marmalade 1 token, with hashes that show any change."

  (defcap GOVERNANCE ()
    "Governs the module.")

  (defschema mf-uri
    "An address, split into its scheme and the rest."
    scheme:string
    data:string)

  (defschema mf-datum
    "One piece of a token's content, with its address and hash."
    uri:object{mf-uri}
    hash:string
    datum:object)

  (defschema manifest
    "All of a token's content, with one hash over it."
    uri:object{mf-uri}
    hash:string
    data:[object{mf-datum}])

  (defun hash-contents:string (uri:object{mf-uri} hashes:[string])
    "Gives one hash of an address and a list of hashes.")

  (defun create-manifest:object{manifest} (uri:object{mf-uri} data:[object{mf-datum}])
    "Builds a manifest from its parts, and computes its hash.")

  (defun create-datum:object{mf-datum} (uri:object{mf-uri} datum:object)
    "Builds one part of a manifest, and computes its hash.")

  (defun verify-manifest:bool (manifest:object{manifest})
    "Whether a manifest's hash matches its address and its parts.")

  (defun enforce-verify-manifest:bool (manifest:object{manifest})
    "Fails unless a manifest's hash matches its address and its parts.")

  (defun uri (scheme:string data:string)
    "Builds an `mf-uri`.")
)
