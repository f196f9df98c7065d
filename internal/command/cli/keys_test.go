package cli

import (
	"testing"

	"gsort/internal/format"
)

func TestAFormatWithOnlyANameTakesAFileNameForAKey(t *testing.T) {
	c := &command{kind: &format.Kind{Name: "bare"}, kindOption: "--bare"}
	if err := c.addKey("keys.go"); err != nil || c.keyFile != "" || len(c.spec.By.Keys) != 1 {
		t.Errorf("the file %q, the keys %q: %v", c.keyFile, c.spec.By.Keys, err)
	}
}
