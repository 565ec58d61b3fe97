"""What the PDF and the HTML map both draw: `content` gathers it, `basemap` its surroundings, `signs` its markers."""
