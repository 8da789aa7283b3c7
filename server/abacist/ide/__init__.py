"""Editor features, as plain data. They read facts and name no language."""
