"""What every page and message shares: number formats, the sliders, and results shown in steps."""
