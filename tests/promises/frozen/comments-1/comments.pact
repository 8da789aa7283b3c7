; abacist: ignore-file[never-equal]
(module comments GOVERNANCE
  (defcap GOVERNANCE () (enforce-keyset "admin"))
  (defun same () (= 1 1.0))
  (defun beside () (/ 1 0)) ; abacist: ignore[constant-failure]
  ;; abacist: ignore[constant-failure, dropped-remainder] Words may follow.

  (defun below () [(/ 1 2) (/ 1 0)])
  (defun shown () (/ 1 0)))
