; More laps than calls may nest, through every tail position, with a garbage cycle made in each.
; The tests run it in 256 KiB.
(define (ping n)
  (define (cycle) cycle)
  (cond ((= n 0) 'done)
        (else (let ((next (- n 1)))
                (and #t (or #f (begin (if #t (apply pong (list next))))))))))
(define (pong n) (try (raise n) ping))
(write (ping 12000))
(newline)
