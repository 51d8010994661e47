;; -*- lexical-binding: t -*-

(defun await (what condition)
  (let ((end (+ (float-time) 45)))
    (while (not (funcall condition))
      (when (> (float-time) end) (error "Gave up waiting for %s" what))
      (accept-process-output nil 0.1))))

(defun errors ()
  (flymake-start)
  (seq-filter (lambda (found) (eq (flymake-diagnostic-type found) 'eglot-error))
              (flymake-diagnostics)))

(find-file "courses.idp")
;; `eglot-ensure' connects after the next command, and batch mode has no command loop.
(run-hooks 'post-command-hook)
(await "the server" #'eglot-managed-p)

(search-forward "=> Selected(c).")
(insert "\n    Selected(m2).")
(save-buffer)
(await "an error" #'errors)
(dolist (found (errors))
  (princ (format "[%s] %s\n"
                 (buffer-substring-no-properties (flymake-diagnostic-beg found) (flymake-diagnostic-end found))
                 (flymake-diagnostic-text found))))
(ignore-errors (eglot-shutdown (eglot-current-server)))
