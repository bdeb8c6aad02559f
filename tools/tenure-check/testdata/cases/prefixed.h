static const unsigned short greeting[] = u"hello";
static const unsigned euro = U'\u20ac';
