; Symbolic differentiation, quicksort, and data that prints as it reads.
(define (sum a b) (cond ((eq? a 0) b) ((eq? b 0) a) (else (list '+ a b))))
(define (product a b)
  (cond ((or (eq? a 0) (eq? b 0)) 0) ((eq? a 1) b) ((eq? b 1) a) (else (list '* a b))))
(define (derive e x)
  (cond ((number? e) 0)
        ((symbol? e) (if (eq? e x) 1 0))
        ((eq? (car e) '+) (sum (derive (cadr e) x) (derive (caddr e) x)))
        (else (sum (product (derive (cadr e) x) (caddr e))
                   (product (cadr e) (derive (caddr e) x))))))

(define (sort items)
  (if (null? items)
      items
      (append (sort (filter (lambda (n) (< n (car items))) (cdr items)))
              (cons (car items) (sort (filter (lambda (n) (>= n (car items))) (cdr items)))))))

(for-each (lambda (result) (write result) (newline))
          (list (derive '(+ (* x x) (* 3 x)) 'x)
                (sort '(3 -1 4 1 5 -9 2 6 5))
                '(a "b\n\"c\"" (#t . #f) () . 7)
                (list (equal? '(1 ("x")) (list 1 (list (string-append "" "x")))) (equal? '(1) '(2)))
                (list (quotient -7 2) (remainder -7 2) (- 5) (apply + '(1 2 3)) car sort)))
