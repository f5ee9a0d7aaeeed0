"""The paper's repair of a split plan. `stages` is the way in."""
