"""Pictures of records, spectra and curves."""
