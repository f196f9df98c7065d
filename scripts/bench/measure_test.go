//go:build linux

package main

import "testing"

func TestAMissingLocaleIsRefused(t *testing.T) {
	for name, isInstalled := range map[string]bool{"": true, "C.UTF-8": true, "xx_XX.UTF-8": false} {
		if err := checkLocale(name); (err == nil) != isInstalled {
			t.Errorf("checkLocale(%q) = %v", name, err)
		}
	}
}
