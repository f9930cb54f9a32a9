package paper

import (
	"encoding/csv"
	"encoding/hex"
	"os"
	"strconv"
	"testing"
)

func fullPlan(t *testing.T) Plan {
	t.Helper()
	plan, err := NewPlan(nil, nil, nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

// testdata/keys.csv was written out from the paper by an independent program.
func TestKeysAreThePapers(t *testing.T) {
	file, err := os.Open("testdata/keys.csv")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	want := map[[3]string][2]string{}
	for _, row := range rows[1:] {
		want[[3]string(row)] = [2]string(row[3:])
	}
	specs := fullPlan(t).Specs()
	if len(specs) != 720+120 {
		t.Errorf("the full plan has %d runs, want 720 and 120 of the control", len(specs))
	}
	for _, spec := range specs {
		cipher := spec.Cipher
		if spec.Operator == Control {
			cipher = "salsa20"
		}
		key, iv := spec.KeyAndIV()
		got := [2]string{hex.EncodeToString(key), hex.EncodeToString(iv)}
		if want := want[[3]string{cipher, strconv.Itoa(spec.Method), strconv.Itoa(spec.Case)}]; got != want {
			t.Errorf("%v has key and IV %v, want %v", spec, got, want)
		}
	}
}
