package memo

import (
	"encoding/json"
	"slices"
	"testing"

	"github.com/drtsearch/drtsearch/internal/memo/memotest"
)

func TestFormerKeysAreReadAndNeverWritten(t *testing.T) {
	m := memotest.Memory{Values: map[string]json.RawMessage{"old/1": []byte("7")}}
	get := func(key Key, fresh int) int {
		got, err := Get(m.Store, key, func() (int, error) { return fresh, nil })
		if err != nil {
			t.Fatal(err)
		}
		return got
	}
	got := []int{get(Key{"a", "old/1"}, 1), get(Key{"b", "old/2"}, 2), get(Key{"b", "old/2"}, 3)}
	if !slices.Equal(got, []int{7, 2, 2}) || !slices.Equal(m.Computed, []string{"b"}) {
		t.Errorf("got %v, and stored %v", got, m.Computed)
	}
	if _, _, err := Find[string](m.Store, Key{Name: "b"}); err == nil {
		t.Error("a number was read as a string")
	}
}
