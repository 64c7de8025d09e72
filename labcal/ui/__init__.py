"""What every app's pages and documents share: figures, forms, styles and PDF rendering. It holds no records."""
