"""The mixed-integer model, what it hands out, and HiGHS."""
