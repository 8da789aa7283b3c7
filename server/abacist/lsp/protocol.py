"""Takes the text of documents out of pygls' hands.

pygls splits lines at form feeds and U+2028, which LSP does not, and so corrupts such text when it applies an edit.
"""

from lsprotocol import types
from pygls.protocol import LanguageServerProtocol

_DOCUMENT_SYNC = (types.TEXT_DOCUMENT_DID_OPEN, types.TEXT_DOCUMENT_DID_CHANGE, types.TEXT_DOCUMENT_DID_CLOSE)


class Protocol(LanguageServerProtocol):
    def _register_builtin_features(self) -> None:
        super()._register_builtin_features()  # type: ignore[no-untyped-call]
        for method in _DOCUMENT_SYNC:
            del self.fm.builtin_features[method]
