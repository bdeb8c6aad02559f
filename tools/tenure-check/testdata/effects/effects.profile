value ref
immediate null
singleton none
weak widget.callback last_seen

ref_new: owned, makes other
ref_call: owned
ref_keep: retains 1
ref_drop: takes 1
ref_adopt: takes 2
ref_put: keeps 2
ref_share: holds 2
ref_add: takes 2 if result == 0
ref_list: owned, takes each 2 counted by 1
ref_all: takes each 1
ref_pair: gives each 1
ref_next: gives 2 if result != 0
ref_first: lends 2
ref_grow: replaces 1
ref_is_null: tests null, peeks 1
ref_floating: floating
ref_build: owned, format 1 keeps N holds O
ref_failed: reports-failure
