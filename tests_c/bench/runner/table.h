/* Prints Markdown tables, a row at a time, so that a long run shows its progress. */
#ifndef BENCH_TABLE_H
#define BENCH_TABLE_H

/* Starts a table. `columns` is the headings with '|' between them, and must outlast the table. A
 * heading's length, trailing spaces included, is its column's width. Nothing is printed before the
 * first cell, so a table with no rows does not appear. */
void table_start(const char *title, const char *note, const char *columns);

/* Each adds one cell. The last column's cell ends the row. */
void table_text(const char *text);
void table_number(double value, int decimals); /* NaN, a figure not measured, is a dash */

/* Adds a cell that says whether a figure is within its limit. */
void table_verdict(double value, double limit);

/* Prints how many of all verdicts were good. */
void table_summary(void);

#endif
