"""Which masts are on air: `links` finds clear paths, `supply` what each station lacks, and `chains` who feeds whom."""
