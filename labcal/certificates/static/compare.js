// A dropped or chosen file is compared at once. Without script, the button does the same.
document.querySelector(".proof input[type=file]").addEventListener("change", (event) => {
  if (event.target.files.length) event.target.form.submit();
});
