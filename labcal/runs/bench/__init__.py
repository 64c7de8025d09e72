"""The technician's page: its `form`, `saving` it box by box, the `live` results, and `leaving` things out."""
