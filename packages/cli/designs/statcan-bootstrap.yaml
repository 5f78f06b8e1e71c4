description: Statistics Canada public-use file, with its bootstrap weights in a second file
# The variance is the mean of the squared deviations from the estimate, which is the scale of method brr.
# Unconfirmed for any one survey: the names of the file and of the key (PUMFID, ADM_RNO, CASEID), and that the file
# holds FWGT. If it does not, replace "file_weight" by a top-level "weight". Check your survey's user guide.
type: replicate
replicates:
  file: bsw.csv # for a fixed-width file, add "layout"
  key: PUMFID
  file_weight: FWGT
  columns: "BSW[0-9]*"
  method: brr
  # factor: 25 # for mean bootstrap weights: the number of samples in each, such as 25 in the General Social Survey
