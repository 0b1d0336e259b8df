"""The compiled loops. Nothing here is public: they trust their arguments and allocate nothing."""
