; Fibonacci, Takeuchi, Ackermann, and a factorial through the Y combinator.
(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))

(define (tak x y z)
  (if (< y x) (tak (tak (- x 1) y z) (tak (- y 1) z x) (tak (- z 1) x y)) z))

(define (ackermann m n)
  (cond ((= m 0) (+ n 1))
        ((= n 0) (ackermann (- m 1) 1))
        (else (ackermann (- m 1) (ackermann m (- n 1))))))

(define (fix f) ((lambda (x) (x x)) (lambda (x) (f (lambda (n) ((x x) n))))))
(define factorial (fix (lambda (self) (lambda (n) (if (= n 0) 1 (* n (self (- n 1))))))))

(write (list (fib 15) (tak 12 8 4) (ackermann 2 3) (factorial 20)))
(newline)
