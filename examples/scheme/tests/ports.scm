; No output port here is closed by the program, and a file stays empty until its port is closed.
(define (peek) (write (read-line (open-input-file "note.txt"))) (newline))
(define (note text)
  (let ((port (open-output-file "note.txt"))) (display text port) port))

(define held (note "dropped"))
(peek)
(set! held #f)
(peek)

(try (let ((port (note "unwound"))) (raise 'out)) (lambda (e) e))
(peek)

(let ((ring (list (note "in a cycle")))) (set-cdr! ring ring))
(collect-garbage)
(peek)

; The tests allow 64 descriptors.
(let again ((n 300))
  (if (> n 0)
      (let ((ring (list (open-input-file "note.txt"))))
        (set-cdr! ring ring)
        (again (- n 1)))))

(define port (open-input-file "note.txt"))
(write (list (read port) (read port) (read port) (eof-object? (read port))))
(newline)
(close-port port)
(write (try (read port) (lambda (e) e)))
(newline)
