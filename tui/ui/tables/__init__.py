"""Tables drawn with the line API: the shared pane, and the columns of each kind of row."""
