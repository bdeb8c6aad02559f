package flow

import (
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestTableIsAMapInOrderAndItsCloneIsApart(t *testing.T) {
	keys := rapid.Custom(func(t *rapid.T) value {
		return value{symbol(rapid.IntRange(0, 3).Draw(t, "sym")), rapid.Int64Range(-2, 2).Draw(t, "off")}
	})
	rapid.Check(t, func(t *rapid.T) {
		var current table[int]
		model := map[value]int{}
		for step, key := range rapid.SliceOf(keys).Draw(t, "keys") {
			before, modelBefore := current.clone(), maps.Clone(model)
			if rapid.Bool().Draw(t, "set") {
				current.set(key, step)
				model[key] = step
			} else {
				current.remove(key)
				delete(model, key)
			}
			old, now := map[value]int{}, map[value]int{}
			union(&before, &current, func(key value, p, q *int) {
				if p != nil {
					old[key] = *p
				}
				if q != nil {
					now[key] = *q
				}
			})
			if !maps.Equal(old, modelBefore) || !maps.Equal(now, model) || current.get(key) != model[key] ||
				!slices.IsSortedFunc(current.keys, compareValues) {
				t.Fatalf("after %v: %v, want %v", key, current, model)
			}
		}
	})
}
